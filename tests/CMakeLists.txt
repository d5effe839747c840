# unit/ tests the C++ core from inside. Every other folder tests what users get.
foreach(suite support unit api cli faults fuzz abi hosts install)
  add_subdirectory(${suite})
endforeach()
