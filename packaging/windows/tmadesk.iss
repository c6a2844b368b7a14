; The Windows installer, for Inno Setup 6.3 or later. build.py defines Version, Build and Packing.
; This recipe has not been run.

[Setup]
AppId=tmadesk
AppName=tmadesk
AppVersion={#Version}
DefaultDirName={autopf}\tmadesk
DisableProgramGroupPage=yes
PrivilegesRequired=lowest
PrivilegesRequiredOverridesAllowed=dialog
ArchitecturesAllowed=x64compatible
ArchitecturesInstallIn64BitMode=x64compatible
ChangesAssociations=yes
Compression={#Packing}
SolidCompression=yes
SetupIconFile={#Build}\icons\tmadesk.ico
InfoBeforeFile={#Build}\licences\README.txt
UninstallDisplayIcon={app}\tmadesk-gui.exe
WizardStyle=modern

[InstallDelete]
; An older version's libraries must not be mixed with the new ones.
Type: filesandordirs; Name: "{app}\_internal"

[Files]
Source: "{#Build}\frozen\tmadesk\*"; DestDir: "{app}"; Flags: recursesubdirs ignoreversion

[Icons]
Name: "{autoprograms}\tmadesk"; Filename: "{app}\tmadesk-gui.exe"

[Registry]
Root: HKA; Subkey: "Software\Classes\.tmadesk"; ValueType: string; ValueData: "tmadesk.project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\tmadesk.project"; ValueType: string; ValueData: "tmadesk project"; Flags: uninsdeletekey
Root: HKA; Subkey: "Software\Classes\tmadesk.project\DefaultIcon"; ValueType: string; ValueData: "{app}\tmadesk-gui.exe,0"
Root: HKA; Subkey: "Software\Classes\tmadesk.project\shell\open\command"; ValueType: string; ValueData: """{app}\tmadesk-gui.exe"" gui ""%1"""

[Run]
Filename: "{app}\tmadesk-gui.exe"; Description: "Start tmadesk"; Flags: nowait postinstall skipifsilent
