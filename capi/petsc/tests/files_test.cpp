#include "driven_membrane.hpp"

#include <filesystem>
#include <unistd.h>

namespace {

using Solution = Destroyer<infgmres_solution>;

// Calls work(comm) on the first ranks, if there are so many.
template <class Work> void on_ranks(int count, const Work &work) {
  if (count > last_rank() + 1) {
    return;
  }
  MPI_Comm comm = MPI_COMM_NULL;
  MPI_Comm_split(PETSC_COMM_WORLD, world_rank() < count ? 0 : MPI_UNDEFINED, 0, &comm);
  if (comm != MPI_COMM_NULL) {
    work(comm);
    MPI_Comm_free(&comm);
  }
  MPI_Barrier(PETSC_COMM_WORLD);
}

int64_t property(const Solution &solution, const char *name) {
  int64_t value = -1;
  EXPECT_EQ(infgmres_solution_get_int(solution.get(), name, &value), 0);
  return value;
}

Field values_at(const Solution &solution, Complex mu) {
  Field x(property(solution, "rows") + 1);
  EXPECT_EQ(infgmres_solution_evaluate(solution.get(), 1, doubles(mu),
                                       reinterpret_cast<double *>(x.data()), nullptr,
                                       INFGMRES_COMPLEX),
            0);
  x.pop_back();
  return x;
}

class Files : public testing::Test {
protected:
  Files() {
    int process = getpid();
    MPI_Bcast(&process, 1, MPI_INT, 0, PETSC_COMM_WORLD);
    folder = std::filesystem::temp_directory_path() / ("infgmres_petsc" + std::to_string(process));
    if (world_rank() == 0) {
      std::filesystem::create_directory(folder);
    }
    MPI_Barrier(PETSC_COMM_WORLD);
    path = folder / "x";
  }

  ~Files() override {
    MPI_Barrier(PETSC_COMM_WORLD);
    if (std::error_code ignored; world_rank() == 0) {
      std::filesystem::remove_all(folder, ignored);
    }
  }

  // Sets `saved` to x(3), on these ranks.
  Solution solve(MPI_Comm comm, const char *keep = "all") {
    Driven d(comm);
    d.add("1 + 0.05i", d.stiffness.get());
    d.add("-mu^2", d.mass.get());
    d.prepare();
    d.expect_solves(damped);
    saved = d.x_at(3);
    watched = d.watched;
    infgmres_solution *solution = nullptr;
    EXPECT_EQ(infgmres_solver_set_string(d.solver, "keep", keep), 0);
    EXPECT_EQ(infgmres_solver_solution(d.solver, &solution), 0);
    return {solution, infgmres_solution_destroy};
  }

  [[nodiscard]] Solution load(MPI_Comm comm, PetscInt rows) const {
    infgmres_solution *solution = nullptr;
    EXPECT_OK(infgmres_petsc_load(comm, rows, path.c_str(), nullptr, &solution));
    return {solution, infgmres_solution_destroy};
  }

  void expect_saved_values(MPI_Comm comm, PetscInt rows) const {
    const Solution part = load(comm, rows);
    auto n = static_cast<PetscInt>(saved.size());
    MUST(PetscSplitOwnership(comm, &rows, &n));
    EXPECT_EQ(property(part, "rows"), rows);
    auto expected = saved.begin() + property(part, "first_row");
    for (const Complex value : values_at(part, 3)) {
      EXPECT_LE(std::abs(value - *expected), 1e-10 * std::abs(*expected));
      ++expected;
    }
    const int64_t last = n - 1;
    infgmres_solution *row = nullptr;
    EXPECT_EQ(infgmres_solution_select(part.get(), 1, &last, 0, &row), 0);
    EXPECT_LE(std::abs(values_at({row, infgmres_solution_destroy}, 3).at(0) / saved[last] - 1.0),
              1e-10);
  }

  std::filesystem::path folder;
  std::string path;
  Field saved = Field(144);
  PetscInt watched = 0;
};

// Each save replaces the one before. Of three ranks, one saves no rows.
TEST_F(Files, OpenOnAnyNumberOfRanks) {
  for (const int savers : {2, 3, 1}) {
    on_ranks(std::min(savers, last_rank() + 1), [&](MPI_Comm comm) {
      EXPECT_OK(infgmres_petsc_save(comm, solve(comm).get(), path.c_str()));
    });
    MPI_Bcast(saved.data(), 2 * saved.size(), MPI_DOUBLE, 0, PETSC_COMM_WORLD);
    for (const int loaders : {1, 2, 3, 4}) {
      SCOPED_TRACE(testing::Message() << "saved on " << savers << ", loaded on " << loaders);
      on_ranks(loaders, [&](MPI_Comm comm) {
        expect_saved_values(comm, PETSC_DECIDE);
        expect_saved_values(comm, world_rank() == loaders - 1 ? saved.size() : 0);
      });
    }
  }
}

TEST_F(Files, OfOutputsAreWholeOnEveryRank) {
  EXPECT_OK(infgmres_petsc_save(PETSC_COMM_WORLD, solve(PETSC_COMM_WORLD, "outputs").get(),
                                path.c_str()));
  const Field outputs = values_at(load(PETSC_COMM_WORLD, PETSC_DECIDE), 3);
  EXPECT_LE(std::abs(outputs.at(0) / saved[watched] - 1.0), 1e-10);
}

TEST_F(Files, AreRefusedOnAllRanks) {
  constexpr int refused = INFGMRES_ERROR_ARGUMENT;
  MPI_Comm comm = PETSC_COMM_WORLD;
  const Solution x = solve(comm);
  infgmres_solution *loaded = x.get();
  EXPECT_STATUS(infgmres_petsc_load(comm, PETSC_DECIDE, path.c_str(), nullptr, &loaded),
                INFGMRES_ERROR_FILE, "cannot read");
  EXPECT_EQ(loaded, nullptr);
  EXPECT_STATUS(infgmres_petsc_save(comm, is_last_rank() ? nullptr : x.get(), path.c_str()),
                refused, "solution is NULL");
  EXPECT_STATUS(infgmres_petsc_save(comm, x.get(), (path + "/none/x").c_str()), INFGMRES_ERROR_FILE,
                "cannot write");
  if (last_rank() > 0) {
    EXPECT_STATUS(infgmres_petsc_save(comm, x.get(), (path + std::to_string(world_rank())).c_str()),
                  refused, "path is not the same");
  }
  EXPECT_OK(infgmres_petsc_save(comm, x.get(), path.c_str()));
  EXPECT_STATUS(infgmres_petsc_load(comm, 5, path.c_str(), nullptr, &loaded), refused, "has 144");
  EXPECT_STATUS(infgmres_petsc_load(comm, is_last_rank() ? -7 : 1, path.c_str(), nullptr, &loaded),
                refused, "local_rows is -7");
}

} // namespace
