# SPDX-License-Identifier: GPL-3.0-or-later

# Names the Python packages that are missing, which would otherwise show only when a command fails.

function(check_python_package module severity purpose debian_name conda_name)
    execute_process(COMMAND ${PYTHON_EXECUTABLE} -B -c "import ${module}"
        RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
    if(failed)
        message(${severity}
            "${PYTHON_EXECUTABLE} cannot import ${module}, which gr-mldecode needs for ${purpose}. "
            "Install ${debian_name} with apt, or ${conda_name} with conda.")
    endif()
endfunction()

# SEND_ERROR lets the remaining checks run, so that one attempt names them all.
check_python_package(numpy SEND_ERROR "everything" python3-numpy numpy)
check_python_package(scipy SEND_ERROR "the demodulator and simulations" python3-scipy scipy)
check_python_package(tqdm SEND_ERROR "its commands and simulations" python3-tqdm tqdm)
check_python_package(matplotlib WARNING "plots" python3-matplotlib matplotlib-base)
check_python_package(soundfile WARNING "Ogg and FLAC recordings" python3-soundfile pysoundfile)
check_python_package(yaml WARNING "satellites by name" python3-yaml pyyaml)
