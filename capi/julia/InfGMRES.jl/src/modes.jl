# Modes, reduced matrices, models in time and quadratic forms.

function mode_values(handle::Ptr{Raw.Modes}, name::Symbol)::Vector{Float64}
    count = Ref{Int64}(0)
    call(Raw.infgmres_modes_values, handle, name, 0, C_NULL, count)
    values = zeros(Float64, count[])
    call(Raw.infgmres_modes_values, handle, name, length(values), values, count)
    return values
end

"""
    modes(solution; tolerance, shapes = true, s_per_mu)

The poles in and near the band, by rising frequency, as the vectors `pole`, `frequency`,
`damping_ratio`, `q`, `residual` and `share`. `shapes` has a column for each, or is `nothing`.
`tolerance` bounds the residuals. `s_per_mu`, such as `im` or `-im`, states the time factor.
"""
function modes(solution::Solution; tolerance::Real = 0, shapes::Bool = true,
        s_per_mu::Union{Number,Nothing} = nothing)::NamedTuple
    factor = s_per_mu === nothing ? C_NULL : dense(ComplexF64, s_per_mu)
    handle = Ref{Ptr{Raw.Modes}}(C_NULL)
    try
        call(Raw.infgmres_solution_modes_with_time_factor, solution, tolerance, factor, handle)
        found = handle[]
        pole = complex.(mode_values(found, :pole), mode_values(found, :pole_imag))
        vectors = shapes ? zeros(ComplexF64, solution[:rows], length(pole)) : nothing
        shapes && call(Raw.infgmres_modes_shapes, found, 0, length(pole), vectors)
        return (pole = pole, frequency = mode_values(found, :frequency),
            damping_ratio = mode_values(found, :damping_ratio), q = mode_values(found, :q),
            residual = mode_values(found, :residual), share = mode_values(found, :share),
            shapes = vectors)
    finally
        Raw.infgmres_modes_destroy(handle[])
    end
end

"""
    reduced(solution, mu = nothing) -> (matrices, loads, basis, ends)

The reduced model that serves `mu`, or else the most targets, those from `ends[1]` to `ends[2]`.
With `f, g = coefficients(solution, mu)`, `x` is
`basis * (sum(f .* matrices) \\\\ sum(g .* loads))`.
"""
function reduced(solution::Solution, mu::Union{Number,Nothing} = nothing)::NamedTuple
    point = mu === nothing ? C_NULL : dense(ComplexF64, mu)
    rank = Ref{Int64}(0)
    # The second call gives the same warning.
    call(solution) do raw
        min(Raw.infgmres_solution_reduced(raw, point, rank, C_NULL, C_NULL, C_NULL, C_NULL,
            Raw.INFGMRES_COMPLEX), Raw.INFGMRES_OK)
    end
    ends = zeros(ComplexF64, 2)
    matrices = zeros(ComplexF64, rank[], rank[], solution[:terms])
    loads = zeros(ComplexF64, rank[], solution[:columns], solution[:rhs_terms])
    basis = zeros(ComplexF64, solution[:rows], rank[])
    call(Raw.infgmres_solution_reduced, solution, point, rank, ends, matrices, loads, basis,
        Raw.INFGMRES_COMPLEX)
    return (matrices = [matrices[:, :, k] for k in axes(matrices, 3)],
        loads = [loads[:, :, i] for i in axes(loads, 3)], basis = basis, ends = ends)
end

"`(terms, rhs_terms)`: the coefficients of `A` and of `b` at `mu`."
function coefficients(solution::Solution, mu::Points)::NamedTuple
    points = dense(mu)
    terms = zeros(ComplexF64, solution[:terms], size(mu)...)
    rhs_terms = zeros(ComplexF64, solution[:rhs_terms], size(mu)...)
    call(Raw.infgmres_solution_coefficients, solution, length(points), points, terms, rhs_terms,
        flags_of(points))
    return (terms = terms, rhs_terms = rhs_terms)
end

"""
    state_space(solution, s_per_mu; tolerance) -> (A, B, C, D)

A small model from the loads to the outputs, for Laplace's `s = s_per_mu * mu`.
"""
function state_space(solution::Solution, s_per_mu::Number; tolerance::Real = 0)::NamedTuple
    handle = Ref{Ptr{Raw.StateSpace}}(C_NULL)
    try
        call(Raw.infgmres_solution_state_space, solution, dense(ComplexF64, s_per_mu), C_NULL,
            tolerance, Raw.INFGMRES_COMPLEX, handle)
        n, m, p, is_complex = map((:states, :inputs, :outputs, :complex)) do name
            value = Ref{Int64}(0)
            call(Raw.infgmres_state_space_get_int, handle[], name, value)
            value[]
        end
        T = is_complex == 0 ? Float64 : ComplexF64
        A, B, C, D = zeros(T, n, n), zeros(T, n, m), zeros(T, p, n), zeros(T, p, m)
        call(Raw.infgmres_state_space_matrices, handle[], A, B, C, D, flags_of(A))
        return (A = A, B = B, C = C, D = D)
    finally
        Raw.infgmres_state_space_destroy(handle[])
    end
end

"Writes that model as a SPICE subcircuit. `ports` is a vector of names."
function spice(path::AbstractString, solution::Solution, s_per_mu::Number; ports::Any = (),
        name::AbstractString = "", tolerance::Real = 0)::Nothing
    call(Raw.infgmres_solution_spice, solution, path, dense(ComplexF64, s_per_mu), tolerance,
        name, join(ports, " "))
    return nothing
end

"""
    quadratic(solution, Q, mu) -> (values, error)

`x' * Q * x` and its estimated relative error, with a row for each load. Give all `mu` in one call.
"""
function quadratic(solution::Solution, Q::AbstractMatrix, mu::Points)::NamedTuple
    n = solution[:rows]
    size(Q) == (n, n) || throw(DimensionMismatch("Q has size $(size(Q)) but needs $((n, n))"))
    matrix = sparse(Q)
    entries = dense(matrix.nzval)
    points = dense(ComplexF64, mu)
    values = zeros(ComplexF64, solution[:columns], size(mu)...)
    errors = zeros(Float64, size(values))
    handle = Ref{Ptr{Raw.Quadratic}}(C_NULL)
    try
        call(Raw.infgmres_solution_quadratic, solution, dense(Int64, matrix.colptr),
            dense(Int64, matrix.rowval), entries,
            flags_of(entries) | Raw.INFGMRES_CSC | Raw.INFGMRES_ONE_BASED, handle)
        # The form calls the solution's functions.
        call(solution) do _
            Raw.infgmres_quadratic_evaluate(handle[], length(points), points, values, errors,
                Raw.INFGMRES_COMPLEX)
        end
        return (values = isreal(values) ? real(values) : values, error = errors)
    finally
        Raw.infgmres_quadratic_destroy(handle[])
    end
end
