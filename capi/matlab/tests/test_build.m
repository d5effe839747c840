function test_build(output, storage, library)
% Builds the gateway for the other tests.
  for times = 1:1 + strcmp(storage, 'interleaved')
    infgmres.build('output', output, 'complex', storage, 'library', library);
  end
  assert(infgmres.internal.call('interleaved', {}) == strcmp(storage, 'interleaved'));
  assert(~isempty(strfind(get_help_text('infgmres.Contents'), 'loadSolution')));
  if ismac()
    return
  end

  % The newest copy of the library is the only one in the folder, and is loaded.
  copies = glob(fullfile(output, 'infgmres_isolated_*'));
  assert(numel(copies), 1);
  [~, name] = fileparts(copies{1});
  assert(~isempty(strfind(fileread('/proc/self/maps'), sprintf('%s.so\n', name))));

  % Neither file asks the host's libstdc++ for anything.
  for file = {copies{1}, which('infgmres_mex')}
    [status, symbols] = system(sprintf('objdump -T ''%s''', file{1}));
    assert(status == 0 && ~isempty(strfind(symbols, 'GLIBC_')));
    assert(isempty(regexp(symbols, 'GLIBCXX_|CXXABI_', 'once')), '%s needs libstdc++', file{1});
  end
end
