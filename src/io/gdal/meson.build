gdal_modules = []
if gdal_dep.found()
  gdal_modules += shared_module(
    'moraine-gdal',
    files('../files/source.c', 'module.c', 'read.c', 'sandbox.c', 'system.c'),
    c_args: strict_args,
    dependencies: [terrain_dep, gdal_dep, gmodule_dep, deflate_dep, dependency('dl')],
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: module_dir,
  )
endif
