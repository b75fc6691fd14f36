find_package(Eigen3 REQUIRED NO_MODULE)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(fit_archive EXCLUDE_FROM_ALL ${sources})
target_link_libraries(fit_archive PRIVATE tessera_test_support Eigen3::Eigen)
target_compile_definitions(fit_archive PRIVATE EIGEN_FAST_MATH=0)
