dsp_sources = files(
  'canceller.c',
  'filter.c',
  'line-enhancer.c',
  'periodogram.c',
  'ring.c',
  'statistics.c',
)

dsp_uses = [core_dep, gsl]
dsp_dep = declare_dependency(
  link_with: static_library('myaku-dsp', dsp_sources, dependencies: dsp_uses),
  dependencies: dsp_uses,
)
