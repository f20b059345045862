gdal_modules = []
if gdal_dep.found()
  proj_dep = dependency('proj', version: '>= 7', include_type: 'system')
  # For looking into a netCDF-4 file before GDAL does.
  hdf5_dep = dependency('hdf5', language: 'c', required: false, include_type: 'system')
  if hdf5_dep.found()
    hdf5_dep = declare_dependency(dependencies: hdf5_dep, compile_args: '-DMRN_HAS_HDF5')
  endif
  gdal_modules += shared_module(
    'moraine-gdal',
    files(
      '../files/source.c',
      'module.c',
      'netcdf.c',
      'proj-files.c',
      'read.c',
      'sandbox.c',
      'shapes.c',
      'system.c',
    ),
    c_args: strict_args,
    dependencies: [terrain_dep, gdal_dep, proj_dep, hdf5_dep, gmodule_dep, deflate_dep, dependency('dl')],
    gnu_symbol_visibility: 'hidden',
    install: true,
    install_dir: module_dir,
  )
endif
