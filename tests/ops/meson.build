subdir('filters')
subdir('nature')
