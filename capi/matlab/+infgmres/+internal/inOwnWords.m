function message = inOwnWords(message)
%INOWNWORDS A message of the library, with this package's names and indices in place of C's.
  message = regexprep(message, '^infgmres_\w+: ', '');
  phrases = {'infgmres_solution_load_with_functions', 'infgmres.loadSolution(file, problem)'
             'infgmres_family_load', 'infgmres.loadFamily'
             'if the indices are 0-based, leave out INFGMRES_ONE_BASED', 'indices count from 1'
             'flags promises', 'the form promises'
             'INFGMRES_SYMMETRIC', '''symmetric'''
             'INFGMRES_HERMITIAN', '''hermitian'''
             'INFGMRES_HOLD_ENDS', 'holdEnds'};
  for k = 1:size(phrases, 1)
    message = strrep(message, phrases{k, :});
  end
  message = replaceEach(message, 'infgmres_(problem|solver|solution)_(\w+)', ...
                        @(owner, name) [owner, '.', infgmres.internal.camelCase(name)]);
  message = replaceEach(message, '\<(mu|b|c|x|rows|ends|points|values|indices)\[(\d+)\]', ...
                        @(name, index) sprintf('%s(%d)', name, str2double(index) + 1));
end

function text = replaceEach(text, pattern, replacement)
  [tokens, parts] = regexp(text, pattern, 'tokens', 'split');
  text = parts{1};
  for k = 1:numel(tokens)
    text = [text, replacement(tokens{k}{:}), parts{k + 1}];  %#ok<AGROW>
  end
end
