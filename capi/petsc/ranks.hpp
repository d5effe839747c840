#pragma once

#include "failure.hpp"

#include <memory>
#include <string_view>

namespace infgmres::petsc {

// A private copy of a communicator, on which the ranks add numbers and agree on failures.
class Ranks {
public:
  // The communicator keeps them until it is freed, since solutions may sum without their sweep.
  static std::shared_ptr<Ranks> of(MPI_Comm comm);

  explicit Ranks(MPI_Comm comm);
  Ranks(const Ranks &) = delete;
  Ranks &operator=(const Ranks &) = delete;
  ~Ranks();

  // An infgmres_sum_callback, whose context is a Ranks.
  static int sum(void *context, int64_t count, double *values) noexcept;

  [[nodiscard]] int64_t total(int64_t value) const;
  [[nodiscard]] int64_t total_of_lower_ranks(int64_t value) const;
  // The rows that PETSc gives this rank of n.
  [[nodiscard]] int64_t even_share(int64_t n) const {
    return n / size_ + (rank_ < n % size_ ? 1 : 0);
  }
  [[nodiscard]] bool any(bool condition) const { return total(condition ? 1 : 0) > 0; }

  // Runs the work. If it fails on any rank, all throw the failure of the lowest such rank.
  template <class Work> void together(const Work &work) const {
    Failure own;
    try {
      work();
    } catch (...) {
      own = Failure::current();
    }
    share(own);
  }

  // Fails on all ranks unless they have the same text.
  void require_same(const char *name, std::string_view text) const;

  // Fails on this rank unless the object lives on the same ranks, in the same order.
  void check_communicator(const char *name, PetscObject object) const;

private:
  void share(Failure failure) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 0;
};

} // namespace infgmres::petsc
