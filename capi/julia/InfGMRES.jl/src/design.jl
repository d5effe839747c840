# Changed problems, and the derivatives of the outputs.

"Gives a constant of the solver's problem a new value. The ordering is kept."
function define!(solver::Solver, name::Name, value::Number)::Solver
    values = dense(value)
    call(Raw.infgmres_solver_define_constant, solver, name, values, flags_of(values))
    return solver
end

function square(matrix::AbstractMatrix, n::Integer)::SparseMatrixCSC
    if size(matrix) != (n, n)
        throw(DimensionMismatch("the matrix has size $(size(matrix)) but needs $((n, n))"))
    end
    return convert(SparseMatrixCSC, matrix)
end

"Gives that term of the solver's problem a new matrix. The same pattern keeps its ordering."
function replace_term!(solver::Solver, term::Integer, matrix::AbstractMatrix)::Solver
    stored = square(matrix, solver.rows)
    values = dense(stored.nzval)
    call(Raw.infgmres_solver_replace_term, solver, term, dense(Int64, stored.colptr),
        dense(Int64, stored.rowval), values,
        flags_of(values) | Raw.INFGMRES_CSC | Raw.INFGMRES_ONE_BASED)
    return solver
end

"After a solve with `adjoint = 1`: `w(mu)`, with `transpose(A(mu)) * w = c` for each output."
function adjoint_solution(solution::Solution)::Solution
    return new_solution(solution.callbacks) do handle
        call(Raw.infgmres_solution_adjoint, solution, handle)
    end
end

output_size(solution::Solution, mu::Points)::Tuple =
    (solution[:output_count], result_size(solution, mu)...)

"The derivatives of the declared outputs in a constant, in the size of their values."
function sensitivity(solution::Solution, mu::Points, constant::Name)::Array
    points = dense(mu)
    values = zeros(ComplexF64, output_size(solution, mu))
    call(Raw.infgmres_solution_sensitivity, solution, constant, length(points), points, values,
        flags_of(points))
    return values
end

function checked_weights(solution::Solution, mu::Points, weights::AbstractArray)::Array
    expected = output_size(solution, mu)
    if size(weights) != expected
        throw(DimensionMismatch("weights has size $(size(weights)) but needs $expected"))
    end
    return dense(ComplexF64, weights)
end

"The gradient of `sum(weights .* outputs(solution)(mu))` in the entries of a term, on a pattern."
function gradient(solution::Solution, mu::Points, weights::AbstractArray, term::Integer,
        pattern::AbstractMatrix)::SparseMatrixCSC
    n = adjoint_solution(solution)[:rows]
    points, places = dense(mu), square(pattern, n)
    offsets, indices = Vector{Int64}(places.colptr), Vector{Int64}(places.rowval)
    values = zeros(ComplexF64, length(indices))
    call(Raw.infgmres_solution_gradient, solution, term, length(points), points,
        checked_weights(solution, mu, weights), offsets, indices, values,
        flags_of(points) | Raw.INFGMRES_CSC | Raw.INFGMRES_ONE_BASED)
    return SparseMatrixCSC(n, n, offsets, indices, values)
end

"The same in all entries of a term of the right-hand side."
function rhs_gradient(solution::Solution, mu::Points, weights::AbstractArray,
        term::Integer = 1)::Array
    points = dense(mu)
    values = zeros(ComplexF64, adjoint_solution(solution)[:rows], result_size(solution, 0)...)
    call(Raw.infgmres_solution_rhs_gradient, solution, term, length(points), points,
        checked_weights(solution, mu, weights), values, flags_of(points) | Raw.INFGMRES_ONE_BASED)
    return values
end
