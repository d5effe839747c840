function text = version()
%VERSION TEXT = infgmres.version() is 'MAJOR.MINOR.PATCH' of the library that is loaded.
  text = infgmres.internal.call('version', {});
end
