"The solution that `create(handle)` makes. It keeps those callbacks alive."
function new_solution(create::Function, callbacks::Vector{Callback})::Solution
    handle = Ref{Ptr{Raw.Solution}}(C_NULL)
    create(handle)
    return owned(Solution(handle[], copy(callbacks)))
end

function Solution(solver::Solver)
    return new_solution(solver.callbacks) do handle
        call(Raw.infgmres_solver_solution, solver, handle)
    end
end

function Base.getindex(solution::Solution, name::Name)::Union{Int64,Float64}
    if String(name) in ("tolerance", "error_tolerance")
        tolerance = Ref{Cdouble}(0)
        call(Raw.infgmres_solution_get_real, solution, name, tolerance)
        return tolerance[]
    end
    value = Ref{Int64}(0)
    call(Raw.infgmres_solution_get_int, solution, name, value)
    return value[]
end

const NUMBERS = (:rows, :columns, :rank, :pieces, :output_count, :tolerance, :error_tolerance)

function Base.propertynames(::Solution, private::Bool = false)::Tuple
    return (NUMBERS..., :outputs, :adjoint, (private ? fieldnames(Solution) : ())...)
end

function Base.getproperty(solution::Solution, name::Symbol)
    name in NUMBERS && return solution[name]
    name === :outputs && return outputs(solution)
    name === :adjoint && return adjoint_solution(solution)
    return getfield(solution, name)
end

"`(values, residuals)` that `compute(points, values, residuals)` fills in."
function sample(compute::Function, solution::Solution, mu::Points)::Tuple
    residuals = zeros(Float64, result_size(solution, mu))
    filled = function (T::DataType)
        values = Array{T}(undef, solution[:rows], size(residuals)...)
        compute(dense(T, mu), values, residuals)
        return (values, unwrapped(residuals))
    end
    return solution[:complex] == 1 ? filled(ComplexF64) : real_or_complex(filled, mu)
end

"`(x, residual)` at `mu`."
function evaluate(solution::Solution, mu::Points)::NamedTuple
    values, residuals = sample(solution, mu) do points, x, out
        call(Raw.infgmres_solution_evaluate, solution, length(points), points, x, out, flags_of(x))
    end
    return (x = values, residual = residuals)
end

function (solution::Solution)(mu::Points)
    return evaluate(solution, mu).x
end

"`(dx, residual)`: the derivative with respect to `mu`, and the residual of its equation."
function derivative(solution::Solution, mu::Points)::NamedTuple
    values, residuals = sample(solution, mu) do points, dx, out
        call(Raw.infgmres_solution_derivative, solution, length(points), points, dx, out,
            flags_of(dx))
    end
    return (dx = values, residual = residuals)
end

"The relative residuals at `mu`, without forming `x`."
function residual(solution::Solution, mu::Points)::Points
    residuals = zeros(Float64, result_size(solution, mu))
    call(Raw.infgmres_solution_evaluate, solution, length(mu), dense(ComplexF64, mu), C_NULL,
        residuals, Raw.INFGMRES_COMPLEX)
    return unwrapped(residuals)
end

"The norms of `x` at `mu`, without forming `x`."
function norms(solution::Solution, mu::Points)::Points
    points = dense(mu)
    values = zeros(Float64, result_size(solution, mu))
    call(Raw.infgmres_solution_norm, solution, length(points), points, values, C_NULL,
        flags_of(points))
    return unwrapped(values)
end

"`(x, outputs)`: the estimated relative errors of the whole `x`, and of each output, at `mu`."
function errors(solution::Solution, mu::Points)::NamedTuple
    points = dense(mu)
    of_x = zeros(Float64, result_size(solution, mu))
    of_outputs = zeros(Float64, solution[:output_count], size(of_x)...)
    call(Raw.infgmres_solution_error, solution, length(points), points, of_x,
        isempty(of_outputs) ? C_NULL : of_outputs, flags_of(points))
    return (x = unwrapped(of_x), outputs = of_outputs)
end

"A small solution whose values are the declared outputs."
function outputs(solution::Solution)::Solution
    return new_solution(solution.callbacks) do handle
        call(Raw.infgmres_solution_outputs, solution, handle)
    end
end

"A small solution whose values are `transpose(c) * x(mu)`."
function project(solution::Solution, c::AbstractVecOrMat)::Solution
    values = with_rows("c", by_columns(c, solution[:rows]), solution[:rows])
    return new_solution(solution.callbacks) do handle
        call(Raw.infgmres_solution_project, solution, size(values, 2), values, flags_of(values),
            handle)
    end
end

"A small solution whose values are those rows of `x(mu)`. A mask is not taken: use `findall`."
function select(solution::Solution, rows::AbstractVector{<:Row})::Solution
    return new_solution(solution.callbacks) do handle
        call(Raw.infgmres_solution_select, solution, length(rows), dense(Int64, rows),
            Raw.INFGMRES_ONE_BASED, handle)
    end
end

"Writes the solution to a file, atomically."
function save(path::AbstractString, solution::Solution)::Nothing
    call(Raw.infgmres_solution_save, solution, path)
    return nothing
end

"Reads a solution. `functions` is a problem that defines the user's functions which it calls."
function load(path::AbstractString; functions::Union{Problem,Nothing} = nothing)::Solution
    if functions === nothing
        return new_solution(handle -> call(Raw.infgmres_solution_load, path, handle), Callback[])
    end
    return new_solution(functions.callbacks) do handle
        call(Raw.infgmres_solution_load_with_functions, path, functions, handle)
    end
end
