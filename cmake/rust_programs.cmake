# Builds the Rust programs and installs them where `ros2 run` looks.
# r2r generates its bindings from installed interfaces, so cargo runs in the install step:
# call this after ament_package().
function(install_rust_programs)
  cmake_parse_arguments(ARG "" "" "INTERFACES;PROGRAMS" ${ARGN})

  # r2r does not notice a changed interface, but it does watch its package filter.
  # A digest of the interfaces in that filter makes it generate its bindings again.
  set(digests "")
  foreach(interface ${ARG_INTERFACES})
    file(SHA1 "${PROJECT_SOURCE_DIR}/${interface}" digest)
    string(APPEND digests "${interface}${digest}")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${interface}")
  endforeach()
  string(SHA1 INTERFACE_DIGEST "${digests}")

  # Fixed at configure time, so that sourcing the workspace does not trigger a rebuild.
  string(REPLACE ":" ";" prefixes "${CMAKE_INSTALL_PREFIX}:$ENV{AMENT_PREFIX_PATH}")
  list(REMOVE_DUPLICATES prefixes)
  list(REMOVE_ITEM prefixes "")
  list(JOIN prefixes ":" ROS_PREFIXES)
  configure_file(cmake/ros-cargo.in ros-cargo @ONLY)

  install(CODE "
    execute_process(
      COMMAND sh \"${PROJECT_BINARY_DIR}/ros-cargo\" build --release --locked --features ${CARGO_FEATURES} --bins
      RESULT_VARIABLE status)
    if(NOT status EQUAL 0)
      message(FATAL_ERROR \"cargo could not build the Rust programs\")
    endif()")
  foreach(program ${ARG_PROGRAMS})
    install_built_program(${program} lib/${PROJECT_NAME})
  endforeach()
endfunction()

# Not install(PROGRAMS): with --symlink-install, ament would run that before cargo.
function(install_built_program program folder)
  install(CODE "file(INSTALL \"${PROJECT_BINARY_DIR}/cargo/release/${program}\"
    DESTINATION \"\${CMAKE_INSTALL_PREFIX}/${folder}\" TYPE PROGRAM)")
endfunction()
