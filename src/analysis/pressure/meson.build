analysis_sources += files(
  'arrival-fit.c',
  'arrival-stage.c',
  'arrival-time.c',
  'errors.c',
  'features.c',
  'learning/estimator.c',
  'learning/examples.c',
  'learning/model-reader.c',
  'learning/model-writer.c',
  'learning/model.c',
  'learning/population.c',
  'learning/regression.c',
  'learning/t-method.c',
  'learning/training.c',
  'learning/tree.c',
  'pulse-cutter.c',
  'pulse-wave.c',
  'reading.c',
  'regularity.c',
  'shape-stage.c',
)

models_folder = meson.project_source_root() / 'data/models'
analysis_sources += gnome.compile_resources(
  'shipped-models',
  models_folder / 'models.gresource.xml',
  source_dir: models_folder,
  c_name: 'myaku_models',
)
