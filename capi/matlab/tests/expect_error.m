function expect_error(action, id, words)
% Also takes the identifier of a warning, which it turns into an error.
  warning('error', id, 'local');
  try
    action();
  catch failure;
    assert(strcmp(failure.identifier, id), 'got %s: %s', failure.identifier, failure.message);
    assert(nargin < 3 || ~isempty(strfind(failure.message, words)), 'got: %s', failure.message);
    assert(isempty(regexp(failure.message, 'INFGMRES_|infgmres_(problem|sol)', 'once')), ...
           'a name of C: %s', failure.message);
    lastwarn('', '');
    return
  end
  error('%s did not raise %s', func2str(action), id);
end
