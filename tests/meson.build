test_env = environment({'G_DEBUG': 'fatal-criticals', 'GSETTINGS_BACKEND': 'memory', 'LC_ALL': 'C.UTF-8'})
test_options = {'env': test_env, 'protocol': 'tap', 'timeout': 300}

subdir('support')
subdir('tiles')
subdir('terrain')
subdir('mesh')
subdir('io')
subdir('ops')
subdir('render')
subdir('cli')
if get_option('window')
  subdir('app')
  subdir('packaging')
endif
subdir('fuzz')
subdir('bench')
