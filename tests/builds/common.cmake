# Gives a build test an empty folder, WORK, outside the checkout, and a way to run commands there.
foreach(temporary IN ITEMS "$ENV{TMPDIR}" "$ENV{TEMP}" /tmp)
  if(IS_DIRECTORY "${temporary}")
    string(RANDOM LENGTH 12 unique)
    file(TO_CMAKE_PATH "${temporary}/batten-${CASE}-${unique}" WORK)
    break()
  endif()
endforeach()
file(MAKE_DIRECTORY "${WORK}")

# The compiler inside Xcode finds no headers without this.
if(IS_DIRECTORY "${SYSROOT}")
  set(ENV{SDKROOT} "${SYSROOT}")
endif()

function(clean_up)
  file(REMOVE_RECURSE "${WORK}")
endfunction()

function(fail why)
  clean_up()
  message(FATAL_ERROR "${why}")
endfunction()

# Sets `status` and `output`.
macro(attempt)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${WORK}"
    RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
endmacro()

# Sets `output`, or fails the test.
function(run)
  attempt(${ARGN})
  if(NOT status EQUAL 0)
    fail("${ARGN} gave ${status}:\n${output}")
  endif()
  set(output "${output}" PARENT_SCOPE)
endfunction()
