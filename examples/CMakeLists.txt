# Builds an example, and tests that it prints something that matches `expected`.
function(batten_example name expected)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE batten_strict)
  add_test(NAME example.${name} COMMAND ${name} ${ARGN})
  set_tests_properties(example.${name} PROPERTIES PASS_REGULAR_EXPRESSION "${expected}")
endfunction()

batten_example(quickstart "356.73 C: 759.6792 mmHg\nboils at 356.7533 C\nvector level: [a-z]")
batten_example(closed_curve "encloses 21.000")
batten_example(sensor_table "reading 2048: 25.0 C")
