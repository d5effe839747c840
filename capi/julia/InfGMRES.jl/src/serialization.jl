# A solution travels as its saved file, with the user's functions that its coefficients may call.

function Serialization.serialize(stream::Serialization.AbstractSerializer, solution::Solution)
    bytes = mktempdir() do folder
        save(joinpath(folder, "solution"), solution)
        read(joinpath(folder, "solution"))
    end
    functions = [(c.definition..., c.f) for c in solution.callbacks if c.definition !== nothing]
    Serialization.serialize_type(stream, Solution)
    Serialization.serialize(stream, (bytes, functions))
    return nothing
end

function Serialization.deserialize(stream::Serialization.AbstractSerializer, ::Type{Solution})
    bytes, functions = Serialization.deserialize(stream)
    problem = Problem(1)
    for (define, name, f) in functions
        define(problem, name, f)
    end
    return mktempdir() do folder
        write(joinpath(folder, "solution"), bytes)
        load(joinpath(folder, "solution"); functions = problem)
    end
end

# Julia would write a null pointer, and say nothing.
function Serialization.serialize(::Serialization.AbstractSerializer, owner::Union{Problem,Solver})
    throw(ArgumentError("a $(typeof(owner)) cannot be serialized, but a Solution can"))
end
