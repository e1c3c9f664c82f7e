analysis_sources = files(
  'analyzer.c',
  'leads-stage.c',
  'readings-stage.c',
  'results.c',
  'sequencer.c',
)
subdir('beats')
subdir('optics')
subdir('pressure')
subdir('resonance')
subdir('rhythm')

analysis_uses = [dsp_dep, json_glib]
analysis_dep = declare_dependency(
  link_with: static_library('myaku-analysis', analysis_sources, dependencies: analysis_uses),
  dependencies: analysis_uses,
)
