#include <infgmres/infgmres.h>

const char *infgmres_version() { return INFGMRES_VERSION_TEXT; }
