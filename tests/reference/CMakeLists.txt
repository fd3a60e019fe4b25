# Each script recomputes reference values that an example quotes, by a method of its own.
foreach(name boson_star gregory_laflamme quasinormal_modes)
  add_test(NAME reference_${name}
           COMMAND ${AXIL_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}.py)
  set_tests_properties(reference_${name} PROPERTIES LABELS slow ENVIRONMENT OMP_NUM_THREADS=1)
endforeach()
