# Loading the library, and what it says about itself.

const SONAME = Sys.isapple() ? "libinfgmres.1.dylib" : "libinfgmres.so.1"

# Julia loads its own SuiteSparse on first use, and can fail if a system copy came first.
function load_own_suitesparse()::Nothing
    if Base.USE_GPL_LIBS
        matrix = sparse([1], [1], [1.0])
        LinearAlgebra.lu(matrix)
        LinearAlgebra.cholesky(matrix)
    end
    return nothing
end

function __init__()::Nothing
    load_own_suitesparse()
    path = get(ENV, "INFGMRES_LIBRARY", SONAME)
    # LOCAL hides the library's SuiteSparse and BLAS from Julia, and DEEPBIND hides Julia's from it.
    flags = Libdl.RTLD_LAZY | Libdl.RTLD_LOCAL | Libdl.RTLD_DEEPBIND
    try
        Raw.LIBRARY[] = Libdl.dlopen(path, flags)
    catch exception
        error("install infgmres, or set INFGMRES_LIBRARY to its path: ",
            sprint(showerror, exception))
    end
    version().major == 1 || error("$path is infgmres $(version()), but this package needs 1.x")
    return nothing
end

"The version of the library that is loaded."
version()::VersionNumber = VersionNumber(unsafe_string(Raw.infgmres_version()))

"The name of a status, such as `\"INFGMRES_ERROR_SINGULAR\"`."
status_name(status::Integer)::String = unsafe_string(Raw.infgmres_status_name(status))

function describe_option(index::Integer)::NamedTuple
    name, kind, initial, help = (Ref{Cstring}() for _ in 1:4)
    call(Raw.infgmres_option_describe, index, name, kind, initial, help)
    return (name = unsafe_string(name[]), kind = unsafe_string(kind[]),
        initial = unsafe_string(initial[]), help = unsafe_string(help[]))
end

"Every option and counter of a solver, as `(name, kind, initial, help)`."
options()::Vector = [describe_option(i - 1) for i in 1:Raw.infgmres_option_count()]

"An error of the library. `status` is one of `Raw.INFGMRES_ERROR_*`."
struct InfGMRESError <: Exception
    status::Cint
    message::String
end

function Base.showerror(io::IO, exception::InfGMRESError)::Nothing
    print(io, status_name(exception.status), ": ", exception.message)
    return nothing
end
