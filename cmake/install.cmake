# What `cmake --install` and CPack lay out. The programs find the rest by relative paths, so the tree may be moved.

install(TARGETS filigree filigree-bench)
install(TARGETS filigree-images DESTINATION "${CMAKE_INSTALL_LIBDIR}/filigree")
install(DIRECTORY scenes DESTINATION "${CMAKE_INSTALL_DATADIR}/filigree")
install(FILES docs/filigree.1 DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(FILES renderer/cli/completion.bash
  DESTINATION "${CMAKE_INSTALL_DATADIR}/bash-completion/completions" RENAME filigree)
install(FILES README.md DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/filigree")
install(DIRECTORY docs DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/filigree" PATTERN "*.1" EXCLUDE)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME filigree)
set(CPACK_PACKAGE_CONTACT "The Filigree developers")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "Draws Bezier patches, Catmull-Clark cages and affine systems as attractors,
knits curves onto surfaces, and draws your own points, lines and meshes, as
figures, films and a live view. It includes the Python module.")
# The libraries are read off the binaries. The font is for a sheet's labels, NumPy for the Python module, ffmpeg for
# video, and the rest for filigree-bench.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, fonts-dejavu-extra, python3-numpy")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "ffmpeg, libegl1, libegl-mesa0, libopengl0, libgl1-mesa-dri, gnuplot-nox | gnuplot")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "bash-completion, xdg-utils, slurm-client")
include(CPack)
