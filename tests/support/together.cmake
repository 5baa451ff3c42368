# Writes `out`, one source that holds the programs that follow, each in the namespace `program_NAME`. Parsing and
# instantiating batten is most of the work on a small program, and is then done once. Its main() runs the one that is named.
function(write_together out)
  foreach(file IN LISTS ARGN)
    get_filename_component(folder "${file}" DIRECTORY)
    get_filename_component(name "${file}" NAME_WE)
    file(STRINGS "${file}" lines REGEX "^#include")
    foreach(line IN LISTS lines)
      string(REPLACE "#include \"" "#include \"${folder}/" line "${line}")
      string(APPEND includes "${line}\n")
    endforeach()
    string(APPEND programs "namespace program_${name} {\n#include \"${file}\"\n}\n")
    string(APPEND calls "  if (std::strcmp(words[1], \"${name}\") == 0) return program_${name}::main();\n")
  endforeach()
  file(WRITE "${out}.new"
    "${includes}#include <cstring>\n${programs}int main(int /*count*/, char** words) {\n${calls}  return 1;\n}\n")
  configure_file("${out}.new" "${out}" COPYONLY)
endfunction()
