# The compiler, and the oldest system that the package is to run on.
c_compiler_version:
  - if: linux
    then: 15
cxx_compiler_version:
  - if: linux
    then: 15
c_stdlib:
  - if: linux
    then: sysroot
    else: macosx_deployment_target
c_stdlib_version:
  - if: linux
    then: "2.17"
    else: "11.0"
