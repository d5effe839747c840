# Changed problems, the derivatives of the outputs, and parameters.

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

"`x(mu)` for all values of some parameters. [`at`](@ref) gives the solution for one design."
mutable struct Family
    handle::Ptr{Raw.Family}
    callbacks::Vector{Callback}
end

function Base.close(family::Family)::Nothing
    handle = family.handle
    family.handle = C_NULL
    Raw.infgmres_family_destroy(handle)
    return nothing
end

Base.deepcopy_internal(::Family, ::IdDict) = throw(ArgumentError("a Family cannot be copied"))
Base.broadcastable(family::Family)::Ref = Ref(family)

function to_c(family::Family)::Ptr
    family.handle == C_NULL && throw(ArgumentError("the Family is closed"))
    return family.handle
end

function new_family(create::Function, callbacks::Vector{Callback})::Family
    handle = Ref{Ptr{Raw.Family}}(C_NULL)
    try
        create(handle)
    catch
        Raw.infgmres_family_destroy(handle[])
        rethrow()
    end
    return finalizer(close, Family(handle[], copy(callbacks)))
end

"Solves for whole ranges of constants, as in `solve_family!(solver; k = (0.5, 2))`."
function solve_family!(solver::Solver; ranges...)::Family
    if any(range -> length(range) != 2, values(ranges))
        throw(DimensionMismatch("a range is a pair of numbers, its ends"))
    end
    ends = Float64[value for range in values(ranges) for value in range]
    return new_family(solver.callbacks) do handle
        call(Raw.infgmres_solver_solve_family, solver, length(ranges), join(keys(ranges), " "),
            ends, handle)
    end
end

"The solution for one value of each parameter, as in `at(family; k = 1.1)`."
function at(family::Family; design...)::Solution
    numbers = Float64[value for value in values(design)]
    return new_solution(family.callbacks) do handle
        call(Raw.infgmres_family_at, family, length(design), join(keys(design), " "), numbers,
            handle)
    end
end

function Base.getindex(family::Family, name::Name)::Int64
    value = Ref{Int64}(0)
    call(Raw.infgmres_family_get_int, family, name, value)
    return value[]
end

"The range of each parameter, by name."
function parameters(family::Family)::NamedTuple
    ranges = map(1:family[:parameters]) do number
        name, ends = Ref{Cstring}(), zeros(2)
        call(Raw.infgmres_family_parameter, family, number - 1, name, ends)
        Symbol(GC.@preserve family unsafe_string(name[])) => (ends[1], ends[2])
    end
    return (; ranges...)
end

function save(path::AbstractString, family::Family)::Nothing
    call(Raw.infgmres_family_save, family, path)
    return nothing
end

"Reads a family. `functions` is a problem that defines the user's functions which it calls."
function load_family(path::AbstractString; functions::Union{Problem,Nothing} = nothing)::Family
    source = something(functions, Ptr{Raw.Problem}(C_NULL))
    return new_family(functions === nothing ? Callback[] : functions.callbacks) do handle
        call(Raw.infgmres_family_load, path, source, handle)
    end
end
