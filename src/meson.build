# Lowest floor first: a library can only name those declared before it.
src_include = include_directories('.')

subdir('core')
subdir('dsp')
subdir('analysis')
subdir('formats')
subdir('sensors')
subdir('store')
subdir('monitor')
subdir('report')
subdir('cli')
subdir('app')
subdir('firmware')
