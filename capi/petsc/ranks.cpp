#include "ranks.hpp"

#include <algorithm>
#include <climits>

namespace infgmres::petsc {
namespace {

void check_mpi(int code) {
  if (code != MPI_SUCCESS) {
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    fail(INFGMRES_ERROR_CALLBACK, "MPI failed: ", text.data());
  }
}

int release_ranks(MPI_Comm, int, void *attribute, void *) {
  delete static_cast<std::shared_ptr<Ranks> *>(attribute);
  return MPI_SUCCESS;
}

} // namespace

std::shared_ptr<Ranks> Ranks::of(MPI_Comm comm) {
  if (comm == MPI_COMM_NULL) {
    fail(INFGMRES_ERROR_ARGUMENT, "comm is MPI_COMM_NULL");
  }
  static int key = MPI_KEYVAL_INVALID;
  if (key == MPI_KEYVAL_INVALID) {
    check_mpi(MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, release_ranks, &key, nullptr));
  }
  void *attribute = nullptr;
  int found = 0;
  check_mpi(MPI_Comm_get_attr(comm, key, static_cast<void *>(&attribute), &found));
  if (found == 0) {
    attribute = new std::shared_ptr<Ranks>(std::make_shared<Ranks>(comm));
    check_mpi(MPI_Comm_set_attr(comm, key, attribute));
  }
  return *static_cast<std::shared_ptr<Ranks> *>(attribute);
}

Ranks::Ranks(MPI_Comm comm) {
  check_mpi(MPI_Comm_rank(comm, &rank_));
  check_mpi(MPI_Comm_size(comm, &size_));
  check_mpi(MPI_Comm_dup(comm, &comm_));
  MPI_Comm_set_errhandler(comm_, MPI_ERRORS_RETURN);
}

Ranks::~Ranks() { MPI_Comm_free(&comm_); }

int Ranks::sum(void *context, int64_t count, double *values) noexcept {
  MPI_Comm comm = static_cast<const Ranks *>(context)->comm_;
  int code = MPI_SUCCESS;
  for (int64_t done = 0; done < count && code == MPI_SUCCESS; done += INT_MAX) {
    const int part = static_cast<int>(std::min<int64_t>(count - done, INT_MAX));
    code = MPI_Allreduce(MPI_IN_PLACE, values + done, part, MPI_DOUBLE, MPI_SUM, comm);
  }
  return code;
}

int64_t Ranks::total(int64_t value) const {
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_SUM, comm_));
  return value;
}

int64_t Ranks::total_of_lower_ranks(int64_t value) const {
  int64_t inclusive = 0;
  check_mpi(MPI_Scan(&value, &inclusive, 1, MPI_INT64_T, MPI_SUM, comm_));
  return inclusive - value;
}

void Ranks::share(Failure failure) const {
  const bool failed = failure.status < 0;
  std::array least{failed ? rank_ : size_, failed ? 1 : 0};
  check_mpi(MPI_Allreduce(MPI_IN_PLACE, least.data(), least.size(), MPI_INT, MPI_MIN, comm_));
  const auto [first_failed, all_failed] = least;
  if (first_failed == size_) {
    return;
  }
  check_mpi(MPI_Bcast(&failure, sizeof failure, MPI_BYTE, first_failed, comm_));
  if (all_failed == 0) {
    fail(failure.status, "on rank ", first_failed, ", ", failure.message.data());
  }
  throw Failure(failure);
}

void Ranks::require_same(const char *name, std::string_view text) const {
  const uint64_t hash = std::hash<std::string_view>()(text) & UINT32_MAX;
  std::array extremes{static_cast<int64_t>(hash), -static_cast<int64_t>(hash)};
  check_mpi(
      MPI_Allreduce(MPI_IN_PLACE, extremes.data(), extremes.size(), MPI_INT64_T, MPI_MAX, comm_));
  if (extremes[0] != -extremes[1]) {
    fail(INFGMRES_ERROR_ARGUMENT, name, " is not the same on all ranks");
  }
}

void Ranks::check_communicator(const char *name, PetscObject object) const {
  MPI_Comm other = MPI_COMM_NULL;
  check(PetscObjectGetComm(object, &other), INFGMRES_ERROR_ARGUMENT);
  int relation = MPI_UNEQUAL;
  check_mpi(MPI_Comm_compare(comm_, other, &relation));
  if (relation != MPI_IDENT && relation != MPI_CONGRUENT) {
    fail(INFGMRES_ERROR_ARGUMENT, name, " has another communicator than the problem");
  }
}

} // namespace infgmres::petsc
