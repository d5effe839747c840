#include "diagnostics.hpp"

#include "library.hpp"
#include "matrix_market/text_output.hpp"

#include <cstdio>
#include <new>
#include <set>

namespace cli {

bool Diagnostics::attempt(const std::function<void()> &step) {
  try {
    step();
    return true;
  } catch (const matrix_market::ClosedPipe &) {
    return false;
  } catch (const std::bad_alloc &) {
    std::fputs("infgmres: error: out of memory\n", stderr);
  } catch (const std::exception &error) {
    const bool off_table = std::string_view(error.what()).ends_with("hold its ends");
    std::fprintf(stderr, "infgmres: error: %s%s\n", error.what(),
                 off_table ? " with --hold-ends NAME" : "");
  }
  failed_ = true;
  return false;
}

void Diagnostics::pass(int status) {
  if (check(status) > 0 && !warned_) {
    warn(last_message());
  }
}

void Diagnostics::warn(std::string_view cause) {
  if (cause != last_warning_) {
    std::fputs(join("infgmres: warning: ", cause, "\n").c_str(), stderr);
  }
  last_warning_ = cause;
  warned_ = true;
}

void note(const std::string &remark) {
  static std::set<std::string> printed; // a file may be named several times
  if (printed.insert(remark).second) {
    std::fputs(join("infgmres: note: ", remark, "\n").c_str(), stderr);
  }
}

void note_all(const std::vector<std::string> &remarks) {
  for (const std::string &remark : remarks) {
    note(remark);
  }
}

} // namespace cli
