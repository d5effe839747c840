function run_cases(cases)
% Runs each function. A warning of the package that nobody expected, or a leaked object, fails it.
  assert(~isempty(cases));
  for k = 1:numel(cases)
    fprintf('%s\n', func2str(cases{k}));
    lastwarn('', '');
    cases{k}();
    [message, id] = lastwarn();
    assert(~strncmp(id, 'infgmres:', 9), 'unexpected warning: %s', message);
    assert(infgmres.internal.call('live_objects', {}), 0);
  end
end
