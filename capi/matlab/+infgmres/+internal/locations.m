function found = locations(home)
%LOCATIONS The library and the header's folder, seen from the folder that holds the package.
%   These are a checkout's. Installation replaces this file.
  found.library = fullfile(home, '..', '..', 'build', 'lib', 'infgmres_isolated.so');
  found.include = fullfile(home, '..', '..', 'include');
end
