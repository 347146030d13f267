cmake_minimum_required(VERSION 3.18)
project(truckdrone LANGUAGES NONE)

option(TRUCKDRONE_WITH_LKH "Build LKH-3 in (academic and non-commercial use only)" ON)

include(CheckLanguage)
check_language(C)
if(NOT CMAKE_C_COMPILER)
  unset(CMAKE_C_COMPILER CACHE)
  message(FATAL_ERROR "truckdrone needs a C compiler and found none that works. Install one "
    "(Debian or Ubuntu: apt install build-essential; macOS: xcode-select --install), or name yours in CC.")
endif()
enable_language(C)

set(CMAKE_C_STANDARD 11)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
# Without fused multiply-adds a seed gives the same plan on every processor.
set(OUR_FLAGS -Wall -Wextra -ffp-contract=off -fno-math-errno -fno-trapping-math)

file(GLOB SOURCES CONFIGURE_DEPENDS penalties/*.c penalties/*/*.c src/*/*.c)
list(FILTER SOURCES EXCLUDE REGEX "/penalties/examples/[^/]*$")
add_library(core OBJECT ${SOURCES})
target_include_directories(core PUBLIC penalties src)
target_compile_definitions(core PUBLIC _POSIX_C_SOURCE=200809L $<$<PLATFORM_ID:Darwin>:_DARWIN_C_SOURCE>)
target_compile_options(core PUBLIC ${OUR_FLAGS})
find_package(Threads REQUIRED)
target_link_libraries(core PUBLIC m Threads::Threads ${CMAKE_DL_LIBS})

# The library holds no LKH code.
add_library(truckdrone MODULE)
target_link_libraries(truckdrone PRIVATE core)
set_target_properties(truckdrone PROPERTIES SUFFIX .so)
install(TARGETS truckdrone DESTINATION truckdrone/compiled)
install(FILES src/core/api.h penalties/truckdrone.h DESTINATION truckdrone/compiled)
install(DIRECTORY penalties/examples DESTINATION truckdrone/compiled)

if(TRUCKDRONE_WITH_LKH)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  set(LKH ${CMAKE_BINARY_DIR}/lkh)
  execute_process(COMMAND ${Python_EXECUTABLE} ${CMAKE_SOURCE_DIR}/lkh3_build/fetch.py ${LKH}
    RESULT_VARIABLE FAILED ERROR_VARIABLE REASON)
  if(FAILED)
    message(FATAL_ERROR "${REASON}")
  endif()

  file(GLOB LKH_SOURCES ${LKH}/SRC/*.c)
  list(FILTER LKH_SOURCES EXCLUDE REGEX "/(LKHmain|GetTime|ReadLine|Distance_SPECIAL)\\.c$")
  add_library(lkh STATIC ${LKH_SOURCES})
  target_include_directories(lkh SYSTEM PUBLIC ${LKH}/SRC/INCLUDE)
  target_compile_definitions(lkh PUBLIC TWO_LEVEL_TREE)
  target_compile_options(lkh PUBLIC -fcommon PRIVATE -w -O2)

  file(GLOB ADAPTER CONFIGURE_DEPENDS lkh3_build/*.c)
  add_executable(truckdrone-lkh ${ADAPTER})
  target_link_libraries(truckdrone-lkh PRIVATE lkh core)
  install(TARGETS truckdrone-lkh DESTINATION truckdrone/compiled)
  install(FILES ${LKH}/README.txt DESTINATION truckdrone/compiled RENAME LKH-README.txt)
endif()
