add_test(NAME terminal COMMAND ${AXIL_TEST_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_prompt.py)
set_tests_properties(terminal PROPERTIES ENVIRONMENT "AXIL=$<TARGET_FILE:axil>;OMP_NUM_THREADS=1")
