#include "combination.hpp"

#include <algorithm>

namespace infgmres::petsc {
namespace {

// The pattern of `sum`, with a 2 x 2 block for each entry.
Owned<Mat> doubled_pattern(Mat sum) {
  PetscInt begin = 0, end = 0, block = 1;
  check(MatGetOwnershipRange(sum, &begin, &end));
  check(MatGetBlockSize(sum, &block));
  std::vector<PetscInt> own, others;
  for (PetscInt i = begin; i < end; ++i) {
    const Row row(sum, i);
    const auto local = static_cast<PetscInt>(
        std::ranges::count_if(row.columns(), [&](PetscInt j) { return begin <= j && j < end; }));
    own.insert(own.end(), 2, 2 * local);
    others.insert(others.end(), 2, 2 * (static_cast<PetscInt>(row.columns().size()) - local));
  }
  const PetscInt rows = 2 * (end - begin);
  Owned<Mat> doubled;
  check(MatCreate(PetscObjectComm(as_object(sum)), doubled.put()));
  check(MatSetSizes(doubled, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE));
  check(MatSetBlockSize(doubled, 2 * block));
  check(MatSetType(doubled, MATAIJ));
  check(MatSeqAIJSetPreallocation(doubled, 0, own.data()));
  check(MatMPIAIJSetPreallocation(doubled, 0, own.data(), 0, others.data()));
  return doubled;
}

// Each vector v of the near null space gives two, v and i v.
void double_near_null_space(Mat sum, Mat doubled) {
  MatNullSpace modes = nullptr;
  check(MatGetNearNullSpace(sum, &modes));
  if (modes == nullptr) {
    return;
  }
  PetscBool has_constant = PETSC_FALSE;
  PetscInt count = 0;
  const Vec *given = nullptr;
  check(MatNullSpaceGetVecs(modes, &has_constant, &count, &given));
  std::vector<Vec> vectors(given, given + count);
  Owned<Vec> constant;
  if (has_constant) {
    check(MatCreateVecs(sum, constant.put(), nullptr));
    check(VecSet(constant, 1));
    check(VecNormalize(constant, nullptr));
    vectors.push_back(constant);
  }
  std::vector<Owned<Vec>> owners(2 * vectors.size());
  for (std::size_t j = 0; j < owners.size(); ++j) {
    check(MatCreateVecs(doubled, owners[j].put(), nullptr));
    check(VecSet(owners[j], 0));
    const WriteEntries to(owners[j]);
    std::size_t place = j % 2;
    for (const PetscScalar value : ReadEntries(vectors[j / 2])) {
      to.begin()[place] = value;
      place += 2;
    }
  }
  vectors.assign(owners.begin(), owners.end());
  Owned<MatNullSpace> both;
  check(MatNullSpaceCreate(PetscObjectComm(as_object(sum)), PETSC_FALSE,
                           static_cast<PetscInt>(vectors.size()), vectors.data(), both.put()));
  check(MatSetNearNullSpace(doubled, both));
}

class RealForm final : public Combination {
public:
  explicit RealForm(std::unique_ptr<Combination> part) : part_(std::move(part)) {
    matrix_ = doubled_pattern(part_->matrix());
    double_near_null_space(part_->matrix(), matrix_);
  }

  [[nodiscard]] bool assembled() const override { return true; }

  void set_coefficients(std::span<const Complex> f) override {
    if (filled_) {
      check(MatZeroEntries(matrix_));
    }
    for (const bool imaginary : {false, true}) {
      std::vector<Complex> of_part;
      for (const Complex value : f) {
        of_part.emplace_back(imaginary ? value.imag() : value.real());
      }
      part_->set_coefficients(of_part);
      add_part(imaginary ? Block{0, -1, 1, 0} : Block{1, 0, 0, 1});
    }
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
    filled_ = true;
  }

  void set_signs(Vec signs) override { check(MatDiagonalScale(matrix_, signs, nullptr)); }

private:
  using Block = std::array<double, 4>; // by rows

  // Adds the Kronecker product of the part and the block.
  void add_part(const Block &block) {
    PetscInt begin = 0, end = 0;
    check(MatGetOwnershipRange(part_->matrix(), &begin, &end));
    std::vector<PetscInt> columns;
    std::vector<PetscScalar> values;
    for (PetscInt i = begin; i < end; ++i) {
      const Row row(part_->matrix(), i);
      const std::size_t width = 2 * row.columns().size();
      columns.resize(width);
      values.resize(2 * width);
      for (std::size_t j = 0; j < width; ++j) {
        columns[j] = 2 * row.columns()[j / 2] + static_cast<PetscInt>(j % 2);
        values[j] = block[j % 2] * row.values()[j / 2];
        values[width + j] = block[2 + j % 2] * row.values()[j / 2];
      }
      const std::array rows{2 * i, 2 * i + 1};
      check(MatSetValues(matrix_, 2, rows.data(), static_cast<PetscInt>(width), columns.data(),
                         values.data(), ADD_VALUES));
    }
  }

  std::unique_ptr<Combination> part_;
  bool filled_ = false;
};

} // namespace

std::unique_ptr<Combination> make_real_form(std::unique_ptr<Combination> assembled) {
  return std::make_unique<RealForm>(std::move(assembled));
}

} // namespace infgmres::petsc
