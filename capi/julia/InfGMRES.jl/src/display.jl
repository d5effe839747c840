# How handles print.

counted(count::Integer, noun::String)::String = string(count, " ", noun, count == 1 ? "" : "s")

function sizes(problem::Problem)::Vector{String}
    return counted.([problem[:rows], problem[:terms], problem[:columns]], ["row", "term", "load"])
end

function sizes(solver::Solver)::Vector{String}
    return [counted(solver.rows, "row"), counted(solver[:steps], "step"), "rank $(solver[:rank])"]
end

function sizes(solution::Solution)::Vector{String}
    return [counted(solution.rows, solution[:outputs] == 1 ? "output" : "row"),
        counted(solution.columns, "load"), "rank $(solution.rank)"]
end

function Base.show(io::IO, owner::Handle)::Nothing
    print(io, typeof(owner), "(", owner.handle == C_NULL ? "closed" : join(sizes(owner), ", "), ")")
    return nothing
end

function Base.show(io::IO, ::MIME"text/plain", solution::Solution)::Nothing
    if solution.handle == C_NULL || get(io, :compact, false)
        return show(io, solution)
    end
    print(io, Solution, " with ", join(sizes(solution), ", "))
    for name in (:pieces, :output_count, :tolerance, :error_tolerance)
        print(io, "\n  ", rpad(name, 16), solution[name])
    end
    print(io, "\nx(mu) evaluates it, and InfGMRES.errors(x, mu) estimates its error.")
    return nothing
end
