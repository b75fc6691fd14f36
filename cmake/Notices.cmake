# Installs the notices that the libraries' licences require. The file is named "copyright" because
# slim Debian images drop everything else that a package puts under /usr/share/doc.
include(GNUInstallDirs)

set(notices ${PROJECT_BINARY_DIR}/notices/copyright)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/notices)
install(CODE "execute_process(COMMAND \"${PROJECT_SOURCE_DIR}/scripts/notices.sh\"
                              OUTPUT_FILE \"${notices}\" COMMAND_ERROR_IS_FATAL ANY)")
install(FILES ${notices} TYPE DOC)
