# Installs Node into C:\node for Dockerfile.windows, and refuses a download whose checksum is wrong.
$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
[Net.ServicePointManager]::SecurityProtocol = [Net.SecurityProtocolType]::Tls12

$name = "node-v$env:NODE_VERSION-win-x64"
$release = "https://nodejs.org/dist/v$env:NODE_VERSION"
Invoke-WebRequest -UseBasicParsing "$release/$name.zip" -OutFile C:\node.zip

$expected = $env:NODE_SHA256
if (-not $expected) {
    Invoke-WebRequest -UseBasicParsing "$release/SHASUMS256.txt" -OutFile C:\SHASUMS256.txt
    $line = Get-Content C:\SHASUMS256.txt | Where-Object { $_.EndsWith(" $name.zip") }
    $expected = "$line".Split(' ')[0]
}
$actual = (Get-FileHash C:\node.zip -Algorithm SHA256).Hash
if ($actual -ne $expected) {
    throw "$name.zip has the checksum $actual, not '$expected'"
}

Expand-Archive C:\node.zip -DestinationPath C:\
Rename-Item "C:\$name" C:\node
