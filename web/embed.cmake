# cmake -DFILES=a;b -DOUTPUT=assets.cpp -P embed.cmake
# Writes assets() of web/assets.hpp.

set(entries "")
foreach(file IN LISTS FILES)
  cmake_path(GET file FILENAME name)
  file(READ ${file} content)
  string(APPEND entries "    {\"${name}\", R\"asset(${content})asset\"},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"web/assets.hpp\"

std::span<const railmesh::web::Asset> railmesh::web::assets() {
  static constexpr Asset kAll[] = {
${entries}  };
  return kAll;
}
")
