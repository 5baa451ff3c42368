# Checks that the object file USER defines none of batten's heavy work. The PROGRAM that it is part of must define all of
# it, or else the names below have gone stale.
set(work "run_plain<" "search_table<[^(]*>::fill" "solve_tridiagonal<" "fit_in_range<" "fit_in_logs<" "piece_builder<" "root_finder<"
  "integrator<" "inverse_table<[^(]*>::formula" "newton_form<[^(]*>::values" "sinc_basis<[^(]*>::windowed" "polyphase<" "smoothing_fit<"
  "path_search<[^(]*>::nearest" "general_query<" "point_batch<" "resampler<" "node_table<[^(]*>::fill<"
  "factor_matrix<[^(]*>::row_sum" "delaunay_builder<" "tetrahedra_builder<" "mesh_search<[^(]*>::nearest"
  "kd_tree<[^(]*>::kd_tree<" "cholesky<[^(]*>::factor" "peak_search<" "multigrid<")

function(defined_in file out)
  execute_process(COMMAND "${NM}" -C --defined-only "${file}" OUTPUT_VARIABLE symbols RESULT_VARIABLE status)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${NM} can't read ${file}")
  endif()
  set(${out} "${symbols}" PARENT_SCOPE)
endfunction()

defined_in("${USER}" in_user)
defined_in("${PROGRAM}" in_program)
foreach(name IN LISTS work)
  if(in_user MATCHES "::${name}[^\n]*")
    message(SEND_ERROR "under extern template, a file still compiles ${CMAKE_MATCH_0}")
  elseif(NOT in_program MATCHES "::${name}")
    message(SEND_ERROR "the instances have no ${name}")
  endif()
endforeach()
