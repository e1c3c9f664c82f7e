# build-aux/translations extracts the strings, so there is no POTFILES to keep up.
catalogues = i18n.gettext(meson.project_name())[0]
