#include "callbacks.hpp"

#include "call.hpp"

#include <algorithm>

namespace infgmres_mex {
namespace {

struct Answer {
  Array values;
  double count; // an inner solver's iterations, or 1 if a progress function says stop
};

[[noreturn]] void fail(const std::string &message) {
  throw Failure("INFGMRES_ERROR_CALLBACK", message);
}

// Nothing may unwind through the library, not even the exception by which Octave handles Ctrl-C. It
// is kept, and thrown again once the library has returned.
template <class Body> int guarded(const Body &body) noexcept {
  Call &call = *Call::current();
  if (call.callback_failure) {
    return 1;
  }
  try {
    return body();
  } catch (...) {
    call.callback_failure = std::current_exception();
    return 1;
  }
}

// [values, count, thrown] = dispatch(slot, arguments...)
template <class... Arrays> Answer ask(const Callback &callback, const Arrays &...arguments) {
  Call &call = *Call::current();
  const Array slot = make_real(static_cast<double>(callback.slot));
  mxArray *inputs[] = {const_cast<mxArray *>(call.dispatch), slot.get(), arguments.get()...};
  mxArray *outputs[3] = {};
  const Array trapped(mexCallMATLABWithTrap(3, outputs, 2 + sizeof...(Arrays), inputs, "feval"));
  if (trapped) {
    fail("a function handle was interrupted, or could not be called");
  }
  Array values(outputs[0]);
  const Array count(outputs[1]);
  Array thrown(outputs[2]);
  if (!mxIsDouble(thrown.get())) {
    call.user_error = std::move(thrown);
    fail("a function handle threw an error");
  }
  return {std::move(values), read_real(count.get(), "the iteration count")};
}

void store(const Answer &answer, const std::string &who, int64_t count, bool complex,
           const char *if_complex, double *destination) {
  const mxArray *array = answer.values.get();
  if (!is_dense(array) || static_cast<int64_t>(mxGetNumberOfElements(array)) != count) {
    fail(who + " must return " + std::to_string(count) + " numbers");
  }
  const Input values(array, complex);
  if (values.is_complex() != complex) {
    fail(who + " returned complex numbers" + if_complex);
  }
  std::copy_n(values.data(), complex ? 2 * count : count, destination);
}

Array make_number(const double *pair) { return make_column(pair, 1, pair[1] != 0); }

} // namespace

int call_function(void *context, const double *z, double scale, int64_t order,
                  double *coefficients) {
  return guarded([&] {
    const Answer answer = ask(*static_cast<Callback *>(context), make_number(z), make_real(scale),
                              make_real(static_cast<double>(order)));
    store(answer, "a defined function", order + 1, true, "", coefficients);
    return 0;
  });
}

// The library forgives a failure where it only probes, so the user's error is set aside.
int call_value(void *context, const double *z, double *value) {
  return guarded([&] {
    Call &call = *Call::current();
    call.forgivable_error.reset();
    try {
      store(ask(*static_cast<Callback *>(context), make_number(z)), "a coefficient's function", 1,
            true, "", value);
    } catch (const Failure &) {
      if (!call.user_error) {
        throw;
      }
      call.forgivable_error = std::move(call.user_error);
      return 1;
    }
    return 0;
  });
}

int call_operator(void *context, const double *x, double *y) {
  return guarded([&] {
    const Callback &term = *static_cast<Callback *>(context);
    store(ask(term, make_column(x, term.rows, term.complex)), "a matrix-free term", term.rows,
          term.complex, "; add it by addTerm(apply, coefficient, 'complex')", y);
    return 0;
  });
}

// infgmres.internal.assemble has checked the shapes, and made A sparse and b full. Whatever the
// sample refuses, the library reports.
int call_assembly(void *context, const double *mu, infgmres_problem *sample) {
  return guarded([&] {
    const Answer answer = ask(*static_cast<Callback *>(context), make_number(mu));
    if (const mxArray *a = mxGetCell(answer.values.get(), 0); mxIsSparse(a)) {
      const Input values(a);
      library().problem_add_term(sample, "1", reinterpret_cast<const int64_t *>(mxGetJc(a)),
                                 reinterpret_cast<const int64_t *>(mxGetIr(a)), values.data(),
                                 values.flags() | INFGMRES_CSC);
    }
    if (const mxArray *b = mxGetCell(answer.values.get(), 1); !mxIsEmpty(b)) {
      const Input values(b);
      library().problem_set_rhs(sample, mxGetN(b), values.data(), values.flags());
    }
    return 0;
  });
}

int call_inner(void *context, const double *sigma, double tolerance, const double *rhs, double *x,
               int64_t *iterations, int flags) {
  return guarded([&] {
    const Callback &inner = *static_cast<Callback *>(context);
    const bool complex = (flags & INFGMRES_COMPLEX) != 0;
    const Answer answer =
        ask(inner, make_column(rhs, inner.rows, complex), make_number(sigma), make_real(tolerance));
    store(answer, "the inner solver", inner.rows, complex, " for a real system", x);
    *iterations = to_integer(answer.count, "the iteration count");
    return 0;
  });
}

int call_progress(void *context, int64_t step, double residual) {
  bool &changing = Call::current()->object().changing;
  changing = false; // between steps the solver may be read
  const int stop = guarded([&] {
    const Answer answer = ask(*static_cast<Callback *>(context),
                              make_real(static_cast<double>(step)), make_real(residual));
    return answer.count != 0 ? 1 : 0;
  });
  changing = true;
  return stop;
}

} // namespace infgmres_mex
