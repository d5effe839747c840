# The entry points that C calls. They hand the user's function copies, never C's memory.

"What a C context points to. Every handle that can call it holds it."
mutable struct Callback
    f::Any
    rows::Int
    scalar::DataType
    # For a function that coefficients call: `(define, name)`, to call as `define(problem, name, f)`.
    definition::Union{Nothing,Tuple{Function,String}}
end

Callback(f::Any, rows::Integer = 0, scalar::DataType = Float64) = Callback(f, rows, scalar, nothing)

function require_callable(alternative::String, f::Any)::Nothing
    isempty(methods(f)) || return nothing
    throw(ArgumentError("expected $alternative, or a function of mu, but got a $(typeof(f))"))
end

# The key of a callback's exception. It is kept by the task, since tasks can share a solution.
const FAILURE = :InfGMRES_callback_failure

"Runs `body(callback)` and returns 0, or keeps its exception for `call` to throw and returns 1."
function guarded(body::Function, context::Ptr{Cvoid})::Cint
    get(task_local_storage(), FAILURE, nothing) isa InterruptException && return 1
    delete!(task_local_storage(), FAILURE)
    try
        callback = unsafe_pointer_to_objref(context)::Callback
        reenable_sigint(() -> body(callback))
        return 0
    catch exception
        task_local_storage(FAILURE, exception)
        return 1
    end
end

function fetch_array(::Type{T}, address::Ptr{Cdouble}, count::Integer)::Vector{T} where {T}
    return count == 0 ? T[] : copy(unsafe_wrap(Array, Ptr{T}(address), count))
end

function store_array(::Type{T}, address::Ptr{Cdouble}, count::Integer,
        values::AbstractArray)::Nothing where {T}
    if length(values) != count
        throw(DimensionMismatch("the callback returned $(length(values)) numbers, not $count"))
    end
    count == 0 || copyto!(unsafe_wrap(Array, Ptr{T}(address), count), values)
    return nothing
end

function function_callback(context::Ptr{Cvoid}, z::Ptr{Cdouble}, scale::Cdouble, order::Int64,
        coefficients::Ptr{Cdouble})::Cint
    return guarded(context) do callback
        series = callback.f(unsafe_load(Ptr{ComplexF64}(z)), scale, order)
        store_array(ComplexF64, coefficients, order + 1, series)
    end
end

function value_callback(context::Ptr{Cvoid}, z::Ptr{Cdouble}, value::Ptr{Cdouble})::Cint
    return guarded(context) do callback
        argument = unsafe_load(Ptr{ComplexF64}(z))
        result = callback.f(isreal(argument) ? real(argument) : argument)
        unsafe_store!(Ptr{ComplexF64}(value), result)
    end
end

function operator_callback(context::Ptr{Cvoid}, x::Ptr{Cdouble}, y::Ptr{Cdouble})::Cint
    return guarded(context) do callback
        T, rows = callback.scalar, callback.rows
        store_array(T, y, rows, callback.f(fetch_array(T, x, rows)))
    end
end

iteration_count(count::Real)::Int64 = ceil(Int64, count)

# The statistics of Krylov.jl and of IterativeSolvers.jl.
function iteration_count(stats::Any)::Int64
    hasproperty(stats, :niter) && return stats.niter
    return hasproperty(stats, :iters) ? stats.iters : 0
end

function inner_callback(context::Ptr{Cvoid}, sigma::Ptr{Cdouble}, tolerance::Cdouble,
        rhs::Ptr{Cdouble}, x::Ptr{Cdouble}, iterations::Ptr{Int64}, flags::Cint)::Cint
    return guarded(context) do callback
        T = flags == Raw.INFGMRES_COMPLEX ? ComplexF64 : Float64
        center = unsafe_load(Ptr{ComplexF64}(sigma))
        result = callback.f(isreal(center) ? real(center) : center,
            fetch_array(T, rhs, callback.rows), tolerance)
        values, report = result isa Tuple ? result : (result, 0)
        # With A(sigma) and rhs real, the real part of x has no larger a residual than x.
        store_array(T, x, callback.rows, T == Float64 ? real(values) : values)
        unsafe_store!(iterations, iteration_count(report))
    end
end

function progress_callback(context::Ptr{Cvoid}, step::Int64, residual::Cdouble)::Cint
    halt = Ref(true)
    guarded(context) do callback
        halt[] = callback.f(step, residual) === :stop
    end
    return halt[] ? 1 : 0
end

function sum_callback(context::Ptr{Cvoid}, count::Int64, values::Ptr{Cdouble})::Cint
    return guarded(context) do callback
        store_array(Float64, values, count, callback.f(fetch_array(Float64, values, count)))
    end
end

# Made at run time, since an address does not survive precompilation.
function_entry()::Ptr{Cvoid} =
    @cfunction(function_callback, Cint, (Ptr{Cvoid}, Ptr{Cdouble}, Cdouble, Int64, Ptr{Cdouble}))
value_entry()::Ptr{Cvoid} =
    @cfunction(value_callback, Cint, (Ptr{Cvoid}, Ptr{Cdouble}, Ptr{Cdouble}))
operator_entry()::Ptr{Cvoid} =
    @cfunction(operator_callback, Cint, (Ptr{Cvoid}, Ptr{Cdouble}, Ptr{Cdouble}))
inner_entry()::Ptr{Cvoid} = @cfunction(inner_callback, Cint,
    (Ptr{Cvoid}, Ptr{Cdouble}, Cdouble, Ptr{Cdouble}, Ptr{Cdouble}, Ptr{Int64}, Cint))
progress_entry()::Ptr{Cvoid} = @cfunction(progress_callback, Cint, (Ptr{Cvoid}, Int64, Cdouble))
sum_entry()::Ptr{Cvoid} = @cfunction(sum_callback, Cint, (Ptr{Cvoid}, Int64, Ptr{Cdouble}))
