# The three handle types, and the one way in which they reach C.

"""
    Problem(n)

`A(mu)` and `b`, with `n` unknowns. `problem[:rows]` reads a size.
"""
mutable struct Problem
    handle::Ptr{Raw.Problem}
    callbacks::Vector{Callback}
    unnamed::Int
end

"""
    Solver(problem; options...)

A resumable run. `solver[:tolerance]` reads or sets an option, and `solver[:steps]` reads a counter.
The keywords `progress` and `inner` also take functions.
"""
mutable struct Solver
    handle::Ptr{Raw.Solver}
    callbacks::Vector{Callback}
    rows::Int
end

"""
    Solution(solver)

A snapshot of `x(mu)`. Call it with a number or an array of numbers. `propertynames` lists its
sizes and tolerances.
"""
mutable struct Solution
    handle::Ptr{Raw.Solution}
    callbacks::Vector{Callback}
end

const Handle = Union{Problem,Solver,Solution}
const Name = Union{Symbol,AbstractString}

destroy(handle::Ptr{Raw.Problem})::Nothing = Raw.infgmres_problem_destroy(handle)
destroy(handle::Ptr{Raw.Solver})::Nothing = Raw.infgmres_solver_destroy(handle)
destroy(handle::Ptr{Raw.Solution})::Nothing = Raw.infgmres_solution_destroy(handle)

"Frees the library's memory now, which the garbage collector cannot see."
function Base.close(owner::Handle)::Nothing
    handle = owner.handle
    owner.handle = C_NULL
    destroy(handle)
    return nothing
end

function owned(owner::T)::T where {T<:Handle}
    finalizer(close, owner)
    return owner
end

# Two owners of one C handle would free it twice.
function Base.deepcopy_internal(owner::Handle, ::IdDict)
    throw(ArgumentError("a $(typeof(owner)) cannot be copied"))
end

Base.broadcastable(owner::Handle)::Ref = Ref(owner)

to_c(argument::Any) = argument
to_c(name::Symbol)::String = String(name)
to_c(callback::Callback)::Ptr{Cvoid} = pointer_from_objref(callback)
function to_c(owner::Handle)::Ptr
    owner.handle == C_NULL && throw(ArgumentError("the $(typeof(owner)) is closed"))
    return owner.handle
end

"""
Calls a function of `Raw` while its handles and callbacks are kept alive. Throws a callback's
exception or the library's error, logs a warning, and returns the status.
"""
function call(raw::Function, arguments::Any...)::Cint
    task = current_task()
    was_sticky = task.sticky
    # The library keeps its message per thread, so a callback that yields must resume on this one.
    task.sticky = true
    failure = Ref{Any}(nothing)
    # Julia's SuiteSparse can start a collection inside the library, where no finalizer may run.
    GC.enable_finalizers(false)
    status, message = try
        disable_sigint() do
            code = GC.@preserve arguments raw(map(to_c, arguments)...)
            (code, code == Raw.INFGMRES_OK ? "" : unsafe_string(Raw.infgmres_last_error()))
        end
    finally
        GC.enable_finalizers(true)
        task.sticky = was_sticky
        failure[] = pop!(task_local_storage(), FAILURE, nothing)
    end
    # The library forgives a function that fails where it only probes.
    stopped = status in (Raw.INFGMRES_ERROR_CALLBACK, Raw.INFGMRES_WARNING_STOPPED)
    if failure[] isa InterruptException || (stopped && failure[] !== nothing)
        throw(failure[])
    end
    status < 0 && throw(InfGMRESError(status, in_own_words(message)))
    status > 0 && @warn(in_own_words(message), status = status_name(status))
    return status
end

"Keeps the callback alive for as long as `owner`, or any handle that is later made from it."
function keep!(owner::Handle, callback::Callback)::Callback
    push!(owner.callbacks, callback)
    return callback
end
