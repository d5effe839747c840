% infgmres: solves A(mu) x = b for many mu.
%
%   solve        - Solve in one call, and return the function x(mu).
%   Problem      - The terms of A(mu) and the right-hand side.
%   Solver       - A run that can be inspected and resumed.
%   Solution     - The function x(mu).
%   Family       - That function for all values of some parameters.
%   loadSolution - Read a saved solution.
%   loadFamily   - Read a saved family.
%   table        - A coefficient from measured values.
%   options      - List the options and counters.
%   version      - The library's version.
%   build        - Compile the gateway.
