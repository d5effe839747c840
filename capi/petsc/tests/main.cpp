#include "fixture.hpp"

int main(int argc, char **argv) {
  testing::InitGoogleTest(&argc, argv);
  infgmres_petsc *sweep = nullptr;
  const bool refused_early =
      infgmres_petsc_create(MPI_COMM_WORLD, 1, &sweep) == INFGMRES_ERROR_STATE;
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscCall(PetscLogDefaultBegin());
  EXPECT_TRUE(refused_early);
  const int result = RUN_ALL_TESTS();
  PetscCall(PetscFinalize());
  return result;
}
