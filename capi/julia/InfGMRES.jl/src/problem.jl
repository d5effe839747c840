function Problem(n::Integer)
    handle = Ref{Ptr{Raw.Problem}}(C_NULL)
    call(Raw.infgmres_problem_create, n, handle)
    return owned(Problem(handle[], Callback[], 0))
end

"""
    Problem(reduce, rows::UnitRange, global_n)

This process's rows of a distributed problem. `reduce(values)` returns the sums over all processes.
"""
function Problem(reduce::Any, rows::AbstractUnitRange{<:Integer}, global_n::Integer)
    callback = Callback(reduce)
    handle = Ref{Ptr{Raw.Problem}}(C_NULL)
    call(Raw.infgmres_problem_create_distributed, length(rows), first(rows) - 1, global_n,
        sum_entry(), callback, handle)
    return owned(Problem(handle[], [callback], 0))
end

function Base.getindex(problem::Problem, name::Name)::Int64
    value = Ref{Int64}(0)
    call(Raw.infgmres_problem_get_int, problem, name, value)
    return value[]
end

"Adds `coefficient(mu) * matrix` to `A(mu)`. It is an expression, number, function or table."
function add_term!(problem::Problem, coefficient::Any, matrix::SparseMatrixCSC)::Problem
    n = problem[:rows]
    if size(matrix) != (n, n)
        throw(DimensionMismatch("the matrix has size $(size(matrix)) but needs $((n, n))"))
    end
    text = expression!(problem, coefficient)
    values = dense(matrix.nzval)
    flags = flags_of(values) | Raw.INFGMRES_CSC | Raw.INFGMRES_ONE_BASED
    if eltype(matrix.rowval) == Int32
        call(Raw.infgmres_problem_add_term_i32, problem, text, matrix.colptr, matrix.rowval,
            values, flags)
    else
        call(Raw.infgmres_problem_add_term, problem, text, dense(Int64, matrix.colptr),
            dense(Int64, matrix.rowval), values, flags)
    end
    return problem
end

function add_term!(problem::Problem, coefficient::Any, matrix::AbstractMatrix)::Problem
    return add_term!(problem, coefficient, sparse(matrix)::SparseMatrixCSC)
end

function add_term!(problem::Problem, coefficient::Any, scaling::UniformScaling)::Problem
    n = problem[:rows]
    return add_term!(problem, coefficient, sparse(scaling, n, n))
end

function add_term!(problem::Problem, (matrix, coefficient)::Pair)::Problem
    if !(matrix isa Union{AbstractMatrix,UniformScaling})
        throw(ArgumentError("a term is matrix => coefficient, but starts with a $(typeof(matrix))"))
    end
    return add_term!(problem, coefficient, matrix)
end

"Adds a matrix-free term. `apply(x)` returns the product, and `T` is the element type of both."
function add_operator!(apply::Any, problem::Problem, coefficient::Any,
        T::Union{Type{Float64},Type{ComplexF64}} = Float64)::Problem
    callback = keep!(problem, Callback(apply, problem[:rows], T))
    call(Raw.infgmres_problem_add_operator, problem, expression!(problem, coefficient),
        operator_entry(), callback, flags_of(T[]))
    return problem
end

"Replaces the right-hand side by a vector, or by a matrix with one in each column."
function set_rhs!(problem::Problem, b::AbstractVecOrMat)::Problem
    values = with_rows("b", b, problem[:rows])
    call(Raw.infgmres_problem_set_rhs, problem, size(b, 2), values, flags_of(values))
    return problem
end

function set_rhs!(problem::Problem, b::SparseMatrixCSC)::Problem
    offsets, rows, values, flags = sparse_columns("b", b, problem[:rows])
    call(Raw.infgmres_problem_set_sparse_rhs, problem, size(b, 2), offsets, rows, values, flags)
    return problem
end

"Adds `coefficient(mu) * b` to the right-hand side."
function add_rhs_term!(problem::Problem, coefficient::Any, b::AbstractVecOrMat)::Problem
    values = with_rows("b", b, problem[:rows])
    call(Raw.infgmres_problem_add_rhs_term, problem, expression!(problem, coefficient), size(b, 2),
        values, flags_of(values))
    return problem
end

function add_rhs_term!(problem::Problem, coefficient::Any, b::SparseMatrixCSC)::Problem
    offsets, rows, values, flags = sparse_columns("b", b, problem[:rows])
    call(Raw.infgmres_problem_add_sparse_rhs_term, problem, expression!(problem, coefficient),
        size(b, 2), offsets, rows, values, flags)
    return problem
end

"The coefficients of `A` at `mu`, a row for each term."
function coefficients(problem::Problem, mu::Points)::Array
    return real_or_complex(mu) do T
        values = zeros(T, problem[:terms], size(mu)...)
        call(Raw.infgmres_problem_coefficients, problem, length(mu), dense(T, mu), values,
            flags_of(values))
        values
    end
end

"The true relative residuals of any `x` that has the size of a solution's values at `mu`."
function residual(problem::Problem, mu::Points, x::AbstractArray)::Points
    residuals = zeros(Float64, result_size(problem, mu))
    expected = (problem[:rows], size(residuals)...)
    size(x) == expected || throw(DimensionMismatch("x has size $(size(x)) but needs $expected"))
    T = promote_type(scalar_type(mu), scalar_type(x))
    call(Raw.infgmres_problem_residual, problem, length(mu), dense(T, mu), dense(T, x), residuals,
        flags_of(T[]))
    return unwrapped(residuals)
end
