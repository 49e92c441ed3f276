@echo off
rem A double click starts the console. With arguments, this is the command lagrange-tui.
if not exist "%~dp0python\python.exe" goto still_zipped
if "%~1"=="" goto double_click
"%~dp0python\python.exe" -m lagrange_tui %*
exit /b %errorlevel%

:double_click
"%~dp0python\python.exe" -m lagrange_tui start
if %errorlevel%==0 exit /b 0
goto keep_the_window

:still_zipped
echo Unzip it first: right-click the zip and choose "Extract All".
echo Then double-click lagrange-tui in the new folder.

:keep_the_window
pause
exit /b 1
