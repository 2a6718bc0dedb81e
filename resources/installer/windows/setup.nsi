; The setup program. It writes only to the user's own folders and registry, so it needs no administrator.
; _windows.py defines VERSION, BUNDLE, REMOVE, ICON, OUT and KILOBYTES, and may define RELEASE and SIGN.
Unicode true
Target amd64-unicode
RequestExecutionLevel user
ManifestDPIAware true
ManifestSupportedOS Win10
!include LogicLib.nsh
!include MUI2.nsh
!include WinVer.nsh

!ifdef RELEASE
  !define LABEL ""
  !define CAUTION ""
  SetCompressor /SOLID lzma
!else
  !define LABEL " (preview)"
  !define CAUTION "$\r$\n$\r$\nThis is a preview. It has been tried under Wine, and has not been run on real Windows. \
    Use Help > Self-test before you rely on its figures."
  SetCompressor /SOLID zlib
!endif
!ifdef SIGN
  !finalize `${SIGN} "%1"` = 0
  !uninstfinalize `${SIGN} "%1"` = 0
!endif

!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\Talusnet"
!define CLASSES "Software\Classes"
!define STUDY "Talusnet.Study"

Name "Talusnet ${VERSION}${LABEL}"
OutFile "${OUT}"
InstallDir "$LOCALAPPDATA\Programs\Talusnet"
InstallDirRegKey HKCU "${UNINSTALL_KEY}" InstallLocation
BrandingText "Talusnet ${VERSION}${LABEL}"
AllowSkipFiles off
VIProductVersion "${VERSION}.0"
VIAddVersionKey ProductName "Talusnet"
VIAddVersionKey FileDescription "Talusnet setup${LABEL}"
VIAddVersionKey FileVersion "${VERSION}"
VIAddVersionKey LegalCopyright ""

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_WELCOMEPAGE_TITLE_3LINES
!define MUI_WELCOMEPAGE_TEXT "Talusnet designs rockfall fences.$\r$\n$\r$\nIt installs for you alone and needs no \
  administrator rights. An earlier version is replaced; your studies and settings are kept.${CAUTION}"
!define MUI_FINISHPAGE_TITLE_3LINES
!define MUI_FINISHPAGE_RUN "$INSTDIR\Talusnet.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "Talusnet will be removed. Your studies and settings are kept."
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro GiveUp message
  MessageBox MB_OK|MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel 2
  Abort "${message}"
!macroend

; A loaded library cannot be opened for writing.
!macro WaitUntilClosed folder
  ${DoWhile} ${FileExists} "${folder}\runtime\python3.dll"
    ClearErrors
    FileOpen $0 "${folder}\runtime\python3.dll" a
    ${IfNot} ${Errors}
      FileClose $0
      ${Break}
    ${EndIf}
    ${If} ${Cmd} `MessageBox MB_RETRYCANCEL|MB_ICONEXCLAMATION \
        "Talusnet is running. Save your study, close Talusnet, then press Retry." /SD IDCANCEL IDCANCEL`
      SetErrorLevel 2
      Abort "Talusnet is running. Nothing was changed."
    ${EndIf}
  ${Loop}
!macroend

!macro RefreshFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Function .onInit
  ${IfNot} ${AtLeastWin10}
    !insertmacro GiveUp "Talusnet needs Windows 10 or later."
  ${EndIf}
FunctionEnd

; The earlier version's own uninstaller knows its files, so none is left to be mixed with the new ones.
Function RemoveEarlierVersion
  ReadRegStr $1 HKCU "${UNINSTALL_KEY}" InstallLocation
  ${If} $1 == ""
    StrCpy $1 $INSTDIR
  ${EndIf}
  ${If} ${FileExists} "$1\Uninstall Talusnet.exe"
    !insertmacro WaitUntilClosed $1
    DetailPrint "Removing the earlier version"
    ExecWait '"$1\Uninstall Talusnet.exe" /S _?=$1'
    Delete "$1\Uninstall Talusnet.exe"
    RMDir $1
  ${EndIf}
FunctionEnd

Section
  CreateDirectory $INSTDIR
  ClearErrors
  GetTempFileName $0 $INSTDIR
  ${If} ${Errors}
    !insertmacro GiveUp "You cannot write to $INSTDIR. Run the setup again and choose a folder of your own."
  ${EndIf}
  Delete $0
  Call RemoveEarlierVersion

  ; The uninstaller comes first, so that an installation that is cut short can be removed too.
  SetOutPath $INSTDIR
  WriteUninstaller "$INSTDIR\Uninstall Talusnet.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayName "Talusnet${LABEL}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${UNINSTALL_KEY}" DisplayIcon "$INSTDIR\Talusnet.exe"
  WriteRegStr HKCU "${UNINSTALL_KEY}" InstallLocation $INSTDIR
  WriteRegStr HKCU "${UNINSTALL_KEY}" UninstallString '"$INSTDIR\Uninstall Talusnet.exe"'
  WriteRegStr HKCU "${UNINSTALL_KEY}" QuietUninstallString '"$INSTDIR\Uninstall Talusnet.exe" /S'
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" EstimatedSize ${KILOBYTES}
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoModify 1
  WriteRegDWORD HKCU "${UNINSTALL_KEY}" NoRepair 1
  File /r "${BUNDLE}/*"

  WriteRegStr HKCU "${CLASSES}\.talus" "" "${STUDY}"
  WriteRegStr HKCU "${CLASSES}\${STUDY}" "" "Talusnet study"
  WriteRegStr HKCU "${CLASSES}\${STUDY}\DefaultIcon" "" "$INSTDIR\Talusnet.exe,0"
  WriteRegStr HKCU "${CLASSES}\${STUDY}\shell\open\command" "" '"$INSTDIR\Talusnet.exe" "%1"'
  !insertmacro RefreshFileTypes

  ; Shortcuts start in the output folder, which must not be the program's own.
  SetOutPath $DOCUMENTS
  CreateShortcut "$SMPROGRAMS\Talusnet.lnk" "$INSTDIR\Talusnet.exe"
  CreateShortcut "$SMPROGRAMS\Talusnet command prompt.lnk" "$SYSDIR\cmd.exe" '/k set "PATH=$INSTDIR\bin;%PATH%"'
SectionEnd

Section Uninstall
  !insertmacro WaitUntilClosed $INSTDIR
  !include "${REMOVE}"
  Delete "$INSTDIR\Uninstall Talusnet.exe"
  RMDir $INSTDIR
  Delete "$SMPROGRAMS\Talusnet.lnk"
  Delete "$SMPROGRAMS\Talusnet command prompt.lnk"
  ReadRegStr $0 HKCU "${CLASSES}\.talus" ""
  ${If} $0 == "${STUDY}"
    DeleteRegKey HKCU "${CLASSES}\.talus"
  ${EndIf}
  DeleteRegKey HKCU "${CLASSES}\${STUDY}"
  DeleteRegKey HKCU "${UNINSTALL_KEY}"
  !insertmacro RefreshFileTypes
SectionEnd
