# A(mu) and b(mu) as functions that assemble them.

"""
    set_black_box!(problem; a = nothing, b = nothing, columns = 1)

Adds `a(mu)` to `A(mu)`, and `b(mu)`, which has that many columns, to the right-hand side. They
replace an earlier black box. The pattern of `a(mu)` may change with `mu`.
"""
function set_black_box!(problem::Problem; a::Any = nothing, b::Any = nothing,
        columns::Integer = 1)::Problem
    if a === nothing && b === nothing
        throw(ArgumentError("a black box is a function a(mu), a function b(mu), or both"))
    end
    callback = keep!(problem, Callback((a, b)))
    call(Raw.infgmres_problem_set_black_box, problem, b === nothing ? 0 : columns,
        assembly_entry(), callback)
    return problem
end

function assemble!(sample::Problem, mu::Number, a::Any, b::Any)::Nothing
    try
        a === nothing || add_term!(sample, "1", a(mu))
        b === nothing || set_rhs!(sample, b(mu))
    catch exception
        # The exception reaches the caller as it is, so it cannot name the place.
        exception isa InterruptException || @error "the black box failed at mu = $mu"
        rethrow()
    finally
        sample.handle = C_NULL
    end
    return nothing
end

function assembly_callback(context::Ptr{Cvoid}, mu::Ptr{Cdouble}, sample::Ptr{Raw.Problem})::Cint
    return guarded(context) do callback
        point = unsafe_load(Ptr{ComplexF64}(mu))
        # The sample is the library's, and so gets no finalizer.
        borrowed = Problem(sample, Callback[], 0)
        assemble!(borrowed, isreal(point) ? real(point) : point, callback.f...)
    end
end

assembly_entry()::Ptr{Cvoid} =
    @cfunction(assembly_callback, Cint, (Ptr{Cvoid}, Ptr{Cdouble}, Ptr{Raw.Problem}))

function first_target(mus::Points, interval::Any)::Number
    isempty(mus) || return first(mus)
    interval === nothing && throw(ArgumentError("solve needs mus or an interval"))
    return first(interval)
end
