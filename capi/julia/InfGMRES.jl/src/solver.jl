function Solver(problem::Problem; settings...)
    rows = problem[:rows]
    handle = Ref{Ptr{Raw.Solver}}(C_NULL)
    call(Raw.infgmres_solver_create, problem, handle)
    solver = owned(Solver(handle[], copy(problem.callbacks), rows))
    set_progress!(nothing, solver)
    for (name, value) in settings
        if name === :progress
            set_progress!(value, solver)
        elseif name === :inner && !(value isa Name)
            set_inner_solver!(value, solver)
        else
            solver[name] = value
        end
    end
    return solver
end

function Base.setindex!(solver::Solver, value::Union{Number,Name}, name::Name)::Solver
    if value isa Integer
        call(Raw.infgmres_solver_set_int, solver, name, value)
    elseif value isa Real
        call(Raw.infgmres_solver_set_real, solver, name, value)
    elseif value isa Name
        call(Raw.infgmres_solver_set_string, solver, name, value)
    elseif String(name) == "center"
        solver[:center] = real(value)
        solver[:center_imag] = imag(value)
    else
        throw(ArgumentError("the option $name cannot be complex"))
    end
    return solver
end

function Base.getindex(solver::Solver, name::Name)::Union{Int64,Float64,String}
    kinds = [option.kind for option in options() if option.name == String(name)]
    if kinds == ["string"]
        text = Ref{Cstring}()
        call(Raw.infgmres_solver_get_string, solver, name, text)
        return unsafe_string(text[])
    elseif kinds == ["int"]
        whole = Ref{Int64}(0)
        call(Raw.infgmres_solver_get_int, solver, name, whole)
        return whole[]
    end
    # An unknown name comes here too, and gets the library's error.
    value = Ref{Cdouble}(0)
    call(Raw.infgmres_solver_get_real, solver, name, value)
    return value[]
end

"Replaces all targets and intervals by the values `mu`."
function set_targets!(solver::Solver, mu::Points)::Solver
    values = dense(mu)
    call(Raw.infgmres_solver_set_targets, solver, length(values), values, flags_of(values))
    return solver
end

"Adds the values `mu` to the targets."
function add_targets!(solver::Solver, mu::Points)::Solver
    values = dense(mu)
    call(Raw.infgmres_solver_add_targets, solver, length(values), values, flags_of(values))
    return solver
end

"Replaces all targets and intervals by the segment between two values of `mu`."
function set_interval!(solver::Solver, from::Number, to::Number)::Solver
    ends = dense([from, to])
    call(Raw.infgmres_solver_set_interval, solver, ends, flags_of(ends))
    return solver
end

"Adds the segment between two values of `mu` to the targets."
function add_interval!(solver::Solver, from::Number, to::Number)::Solver
    ends = dense([from, to])
    call(Raw.infgmres_solver_add_interval, solver, ends, flags_of(ends))
    return solver
end

"Declares the outputs `transpose(c) * x`, each of which then meets `error_tolerance` by itself."
function set_outputs!(solver::Solver, c::AbstractVecOrMat)::Solver
    columns = by_columns(c, solver.rows)
    stored = sparse(columns isa AbstractVector ? reshape(columns, :, 1) : columns)
    offsets, rows, values, flags = sparse_columns("c", stored, solver.rows)
    call(Raw.infgmres_solver_set_sparse_outputs, solver, size(stored, 2), offsets, rows, values,
        flags)
    return solver
end

"Declares those rows of `x` as the outputs. A mask is not taken: use `findall`."
function set_output_rows!(solver::Solver, rows::Union{Row,AbstractVector{<:Row}})::Solver
    indices = dense(Int64, rows)
    for row in indices
        1 <= row <= solver.rows || throw(ArgumentError("row $row is not in 1:$(solver.rows)"))
    end
    count = length(indices)
    return set_outputs!(solver, sparse(indices, 1:count, 1.0, solver.rows, count))
end

"""
Makes `inner(sigma, rhs, tolerance)` the inner solver, or with `nothing` removes it. It returns an
`x` with `norm(rhs - A(sigma) * x) <= tolerance * norm(rhs)`, or `(x, iterations or stats)`.
"""
function set_inner_solver!(inner::Any, solver::Solver)::Solver
    if inner === nothing
        call(Raw.infgmres_solver_set_inner_callback, solver, C_NULL, C_NULL)
    else
        callback = keep!(solver, Callback(inner, solver.rows, Float64))
        call(Raw.infgmres_solver_set_inner_callback, solver, inner_entry(), callback)
    end
    return solver
end

"Calls `progress(step, residual)` after each step, until it returns `:stop`. `nothing` removes it."
function set_progress!(progress::Any, solver::Solver)::Solver
    # Ctrl-C is seen in callbacks alone, so there is always one.
    callback = keep!(solver, Callback(something(progress, Returns(nothing))))
    call(Raw.infgmres_solver_set_progress_callback, solver, progress_entry(), callback)
    return solver
end

"Takes that many more steps of infinite GMRES. Returns 0, or the status of a warning."
iterate!(solver::Solver, steps::Integer)::Cint = call(Raw.infgmres_solver_iterate, solver, steps)

"Runs until every target meets the tolerance. Returns 0, or the status of a warning."
solve!(solver::Solver)::Cint = call(Raw.infgmres_solver_solve, solver)

"One value for each step. infgmres.h lists the names."
function history(solver::Solver, name::Name)::Vector{Float64}
    count = Ref{Int64}(0)
    call(Raw.infgmres_solver_history, solver, name, 0, C_NULL, count)
    values = zeros(Float64, count[])
    call(Raw.infgmres_solver_history, solver, name, length(values), values, count)
    return values
end

"`(poles, errors)`: estimated poles of `x(mu)`, to be trusted where the error is small."
function poles(solver::Solver)::NamedTuple
    count = Ref{Int64}(0)
    call(Raw.infgmres_solver_poles, solver, 0, C_NULL, C_NULL, count)
    values = zeros(ComplexF64, count[])
    errors = zeros(Float64, count[])
    call(Raw.infgmres_solver_poles, solver, length(values), values, errors, count)
    return (poles = values, errors = errors)
end

"The predicted reduction of the `gmres` residual per step at `mu`."
function convergence_factor(solver::Solver, mu::Points; outliers::Integer = 0)::Points
    values = dense(mu)
    factors = zeros(Float64, size(mu))
    call(Raw.infgmres_solver_convergence_factor, solver, outliers, length(values), values, factors,
        flags_of(values))
    return unwrapped(factors)
end
