# Only the tests need it; `ninja src/firmware/myaku_sensor.hex` builds it for flashing.
has_avr_compiler = find_program('avr-g++', required: false).found()
if has_avr_compiler
  firmware = custom_target(
    'firmware',
    output: ['myaku_sensor.hex', 'myaku_sensor.bin'],
    command: [find_program('build-sketch'), '@OUTDIR@/myaku_sensor'],
    depend_files: files(
      'myaku_sensor/line.cpp',
      'myaku_sensor/line.h',
      'myaku_sensor/max30102.cpp',
      'myaku_sensor/max30102.h',
      'myaku_sensor/myaku_sensor.ino',
      'myaku_sensor/sampler.cpp',
      'myaku_sensor/sampler.h',
    ),
  )
endif
