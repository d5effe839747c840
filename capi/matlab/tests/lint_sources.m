function lint_sources(home)
% Parses every .m file with Octave's warnings as errors, and keeps out what MATLAB would reject.
  scratch = [tempname(), '.m'];
  cleanup = onCleanup(@() delete(scratch));
  for bad = {'x = 1 != 2;', 'x = 1', 'x = (1;', 'if 1, x = 1; endif', 'x = "a";', '# note'}
    file = fopen(scratch, 'w');
    [~, name] = fileparts(scratch);
    fprintf(file, 'function %s()\n  %s\nend\n', strrep(name, '-', '_'), bad{1});
    fclose(file);
    assert(~isempty(complaint(scratch, true)), 'the lint accepts %s', bad{1});
  end

  shipped = glob(fullfile(home, {'examples/*.m', '+infgmres/*.m', '+infgmres/+internal/*.m'}));
  assert(numel(shipped) > 10);
  failed = false;
  for file = [shipped; glob(fullfile(home, 'tests', '*.m'))].'
    message = complaint(file{1}, any(strcmp(file{1}, shipped)));
    if ~isempty(message)
      fprintf('%s: %s\n', file{1}, message);
      failed = true;
    end
  end
  assert(~failed, 'lint failed');
end

function message = complaint(file, forMatlab)
  message = parse(file);
  source = fileread(file);
  code = regexprep(source, '(?<![\w)\]}.])''[^\n]*?''|%[^\n]*', '');
  octaveOnly = '["#]|\<(end(if|for|while|function|switch|_\w+)|unwind_protect|until|printf|puts)\>';
  if forMatlab && ~isempty(regexp(code, octaveOnly, 'once'))
    message = ['not MATLAB: ', regexp(code, octaveOnly, 'match', 'once')];
  elseif ~isempty(regexp(source, '[^\n]{101}|[ \r]\n|\t', 'once'))
    message = 'a line is over 100 characters, or has a tab or a trailing blank';
  end
end

function message = parse(file)
  message = '';
  warning('off', 'Octave:function-name-clash', 'local');
  warning('error', 'Octave:language-extension', 'local');
  warning('error', 'Octave:missing-semicolon', 'local');
  warning('error', 'Octave:assign-as-truth-value', 'local');
  warning('error', 'Octave:variable-switch-label', 'local');
  warning('error', 'Octave:deprecated-syntax', 'local');
  try
    __parse_file__(file);
  catch failure;
    message = failure.message;
  end
end
