function build(varargin)
%BUILD Compile the gateway, in MATLAB or Octave.
%   infgmres.build() writes infgmres_mex and a copy of the library into the current folder.
%   Keep the two together, and on the path. Run it again after upgrading infgmres.
%
%   infgmres.build(NAME, VALUE, ...) takes:
%     'output'   the folder to write to, which is added to the path of this session
%     'complex'  'interleaved' (the default; MATLAB R2018a or Octave 7 on) or 'split'
%     'runtime'  'static' (the default), or 'shared' where libstdc++.a is not installed
%     'library'  the file infgmres_isolated.so
%     'include'  the folder that holds infgmres/infgmres.h
%   The last two are found in the installation, or in the checkout and its folder build.
  home = fileparts(fileparts(mfilename('fullpath')));
  settings = readSettings(home, varargin);
  if mislocked('infgmres_mex')
    error('infgmres:build', 'the gateway is in use: clear all infgmres objects first');
  end
  clear('infgmres_mex');
  if ~isfolder(settings.output)
    mkdir(settings.output);
  end
  settings.output = absolute(settings.output);
  settings.include = absolute(settings.include);
  [~, stamp] = fileparts(tempname());
  module = ['infgmres_isolated_', regexprep(stamp, '\W', '')];
  built = compile(home, settings, module);
  cleanup = onCleanup(@() delete(built));
  older = dir(fullfile(settings.output, 'infgmres_isolated_*.so'));
  place(settings.library, fullfile(settings.output, [module, '.so']));
  place(built, fullfile(settings.output, ['infgmres_mex.', mexext()]));
  for k = 1:numel(older)
    delete(fullfile(settings.output, older(k).name));
  end
  if exist('OCTAVE_VERSION', 'builtin')
    % Octave 10 takes a file that it loads within the second of its writing for changed, and later
    % loads it again, which would delete all objects.
    pause(1);
  end
  addpath(settings.output);
  rehash();
  fprintf('Built the gateway to infgmres %s in %s\n', infgmres.version(), settings.output);
end

function settings = readSettings(home, list)
  settings = infgmres.internal.locations(home);
  settings.output = pwd();
  settings.complex = 'interleaved';
  settings.runtime = 'static';
  [names, values] = infgmres.internal.pairs(list);
  for k = 1:numel(names)
    if ~isfield(settings, names{k})
      error('infgmres:option', 'infgmres.build has no option ''%s''', names{k});
    end
    settings.(names{k}) = infgmres.internal.expandHome(char(values{k}));
  end
  if ~any(strcmp(settings.complex, {'interleaved', 'split'}))
    error('infgmres:option', '''complex'' must be ''interleaved'' or ''split''');
  end
  if ~any(strcmp(settings.runtime, {'static', 'shared'}))
    error('infgmres:option', '''runtime'' must be ''static'' or ''shared''');
  end
  needed = {settings.library, 'library'
            fullfile(settings.include, 'infgmres', 'infgmres.h'), 'include'};
  for k = 1:size(needed, 1)
    if ~isfile(needed{k, 1})
      error('infgmres:build', '%s is missing: build infgmres first, or set ''%s''', needed{k, :});
    end
  end
end

function folder = absolute(folder)
  [~, attributes] = fileattrib(folder);
  folder = attributes.Name;
end

function place(source, target)
% Writing into a library that some process has loaded would crash that process.
  copyfile(source, [target, '.new']);
  movefile([target, '.new'], target, 'f');
end

function built = compile(home, settings, module)
% mkoctfile cannot write to a path with a blank in it, hence the temporary file.
  [folder, name] = fileparts(tempname());
  built = fullfile(folder, [name, '.', mexext()]);
  listing = dir(fullfile(home, 'gateway', '*.cpp'));
  inputs = [{['-I', settings.include], ['-DINFGMRES_MEX_MODULE=', module]}, ...
            fullfile(home, 'gateway', {listing.name}), {'-ldl'}];
  % A private C++ runtime, since MATLAB's is older than most compilers'.
  runtime = {'-l:libstdc++.a', '-Wl,--exclude-libs,ALL'};
  if ismac() || strcmp(settings.runtime, 'shared')
    runtime = {};
  end
  if strcmp(settings.complex, 'interleaved')
    inputs = [{'-R2018a'}, inputs];
  end
  if exist('OCTAVE_VERSION', 'builtin')
    % As an argument, the flag would also reach the C compiler.
    flags = strtrim(mkoctfile('-p', 'XTRA_CXXFLAGS'));
    restore = onCleanup(@() setenv('XTRA_CXXFLAGS', flags));
    setenv('XTRA_CXXFLAGS', [flags, ' -std=gnu++17']);
    mex(inputs{:}, runtime{:}, '-o', built);
  else
    mex('CXXFLAGS=$CXXFLAGS -std=c++17', ['LINKLIBS=', strjoin([runtime, {'$LINKLIBS'}])], ...
        inputs{:}, '-outdir', folder, '-output', name);
  end
end
