function file = expandHome(file)
%EXPANDHOME Replace a leading ~ by the home folder, as the host's own functions do.
  if isstring(file) && isscalar(file)
    file = char(file);
  end
  if ischar(file) && (strcmp(file, '~') || strncmp(file, '~/', 2))
    file = [getenv('HOME'), file(2:end)];
  end
end
