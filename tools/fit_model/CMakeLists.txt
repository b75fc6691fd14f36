add_executable(fit_model main.cpp directions.cpp model_source.cpp samples.cpp)
target_link_libraries(fit_model PRIVATE tessera_test_support)
set_target_properties(fit_model PROPERTIES UNITY_BUILD ON)
