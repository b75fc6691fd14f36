find_package(Eigen3 REQUIRED NO_MODULE)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(fit_model ${sources})
target_link_libraries(fit_model PRIVATE tessera_test_support Eigen3::Eigen ${CMAKE_DL_LIBS})
set_target_properties(fit_model PROPERTIES UNITY_BUILD ON)
