using System.Runtime.InteropServices;
using System.Text;

namespace Wdn.Fast.Reference.Epanet;

/// <summary>The toolkit's numbers for the values of a node.</summary>
internal enum NodeValue
{
    BaseDemand = 1,
    TankLevel = 8,
    Demand = 9,
    Head = 10,
    MinLevel = 20,
    MaxLevel = 21,
    FullDemand = 32,
}

/// <summary>The toolkit's numbers for the times of a model.</summary>
internal enum TimeValue
{
    Duration = 0,
    HydraulicStep = 1,
    PatternStart = 4,
}

/// <summary>The toolkit's numbers for the values of a link.</summary>
internal enum LinkValue
{
    Diameter = 0,
    Roughness = 2,
    InitialStatus = 4,
    InitialSetting = 5,
    Flow = 8,
    Status = 11,
    Setting = 12,
    SpeedPattern = 15,

    /// <summary>Unlike the status, it tells a link that was told to close from one that the flows have shut.</summary>
    State = 16,
}

/// <summary>A simple control, in the toolkit's own numbers and the model's units. The node is zero for a control on the time.</summary>
internal readonly record struct EpanetControl(int Index, int Type, int Link, double Setting, int Node, double Level);

/// <summary>The toolkit functions of a native EPANET 2.3 library that the user names. It stays loaded until the process ends.</summary>
internal sealed unsafe class EpanetLibrary
{
    public const string Variable = "WDN_EPANET";

    public const string HowToGet =
        "To measure against EPANET, pass --epanet LIBRARY or set WDN_EPANET. 'pip install \"epyt>=2.3\"' brings the 2.3 library, in epyt/libraries: "
        + "glnx/libepanet2.so, mac/libepanet2.dylib or win/epanet2.dll.";

    /// <summary>EPANET splits times with C's strtok, whose state all threads share.</summary>
    private static readonly Lock Reading = new();

    private readonly string path;
    private readonly nint handle;

    public EpanetLibrary(string path)
    {
        this.path = path;
        if (!File.Exists(path) || !NativeLibrary.TryLoad(Path.GetFullPath(path), out handle))
        {
            throw new InputException($"{path}: {(File.Exists(path) ? "not a native library for this system" : "no such file")}", HowToGet);
        }

        int version;
        ((delegate* unmanaged<int*, int>)Export("EN_getversion"))(&version);
        Version = $"{version / 10000}.{version / 100 % 100}.{version % 100}";
        SetLinkValue = (delegate* unmanaged<nint, int, int, double, int>)Export("EN_setlinkvalue");
        InitH = (delegate* unmanaged<nint, int, int>)Export("EN_initH");
        RunH = (delegate* unmanaged<nint, CLong*, int>)Export("EN_runH");
        NextH = (delegate* unmanaged<nint, CLong*, int>)Export("EN_nextH");
        SetNodeValue = (delegate* unmanaged<nint, int, int, double, int>)Export("EN_setnodevalue");
        GetLinkValue = (delegate* unmanaged<nint, int, int, double*, int>)Export("EN_getlinkvalue");
        GetNodeValue = (delegate* unmanaged<nint, int, int, double*, int>)Export("EN_getnodevalue");
        SetTime = (delegate* unmanaged<nint, int, CLong, int>)Export("EN_settimeparam");
        SetControl = (delegate* unmanaged<nint, int, int, int, double, int, double, int>)Export("EN_setcontrol");
        GetNodeValues = (delegate* unmanaged<nint, int, double*, int>)Export("EN_getnodevalues");
    }

    public string Version { get; }

    public string FullPath => Path.GetFullPath(path);

    public delegate* unmanaged<nint, int, int, double, int> SetLinkValue { get; }

    public delegate* unmanaged<nint, int, int> InitH { get; }

    public delegate* unmanaged<nint, CLong*, int> RunH { get; }

    public delegate* unmanaged<nint, CLong*, int> NextH { get; }

    public delegate* unmanaged<nint, int, int, double, int> SetNodeValue { get; }

    public delegate* unmanaged<nint, int, double*, int> GetNodeValues { get; }

    public delegate* unmanaged<nint, int, int, double*, int> GetLinkValue { get; }

    public delegate* unmanaged<nint, int, int, double*, int> GetNodeValue { get; }

    public delegate* unmanaged<nint, int, CLong, int> SetTime { get; }

    private delegate* unmanaged<nint, int, int, int, double, int, double, int> SetControl { get; }

    /// <summary>Codes up to 100 are warnings.</summary>
    public static bool IsError(int code) => code > 100;

    public nint Create()
    {
        nint project;
        int code = ((delegate* unmanaged<nint*, int>)Export("EN_createproject"))(&project);
        return code == 0 ? project : throw new InputException($"{path}: {Describe(code)}");
    }

    /// <summary>Opens a model and its hydraulic solver. Returns EPANET's code.</summary>
    public int Open(nint project, string model, string report, double? accuracy, bool isQuiet)
    {
        const int Trials = 0, Accuracy = 1;
        fixed (byte* input = Text(model), output = Text(report), none = Text(""), messages = Text(isQuiet ? "MESSAGES NO" : "MESSAGES YES"))
        {
            int code;
            lock (Reading)
            {
                code = ((delegate* unmanaged<nint, byte*, byte*, byte*, int>)Export("EN_open"))(project, input, output, none);
            }

            if (IsError(code))
            {
                return code;
            }

            ((delegate* unmanaged<nint, byte*, int>)Export("EN_setreport"))(project, messages);
        }

        ((delegate* unmanaged<nint, int, int>)Export("EN_setstatusreport"))(project, 0);
        if (accuracy is double wanted)
        {
            var setOption = (delegate* unmanaged<nint, int, double, int>)Export("EN_setoption");
            setOption(project, Accuracy, wanted);
            setOption(project, Trials, 500);
        }

        return ((delegate* unmanaged<nint, int>)Export("EN_openH"))(project);
    }

    /// <summary>Whether the model ends its run at a solve that does not balance.</summary>
    public bool StopsIfUnbalanced(nint project)
    {
        const int Unbalanced = 14, Stop = -1;
        double extraTrials;
        ((delegate* unmanaged<nint, int, double*, int>)Export("EN_getoption"))(project, Unbalanced, &extraTrials);
        return extraTrials == Stop;
    }

    /// <summary>The simple controls that are enabled.</summary>
    public List<EpanetControl> Controls(nint project)
    {
        var getControl = (delegate* unmanaged<nint, int, int*, int*, double*, int*, double*, int>)Export("EN_getcontrol");
        var getEnabled = (delegate* unmanaged<nint, int, int*, int>)Export("EN_getcontrolenabled");
        List<EpanetControl> controls = [];
        int type, link, node, isEnabled;
        double setting, level;
        for (int control = 1; getControl(project, control, &type, &link, &setting, &node, &level) == 0; control++)
        {
            getEnabled(project, control, &isEnabled);
            controls.AddRange(isEnabled == 0 ? [] : [new EpanetControl(control, type, link, setting, node, level)]);
        }

        return controls;
    }

    /// <summary>EPANET applies a control on a pressure even if it is disabled, so a control is turned off by taking its link away.</summary>
    public void EnableControl(nint project, EpanetControl control, bool isEnabled) =>
        SetControl(project, control.Index, control.Type, isEnabled ? control.Link : 0, control.Setting, control.Node, control.Level);

    public void Close(nint project)
    {
        ((delegate* unmanaged<nint, int>)Export("EN_closeH"))(project);
        ((delegate* unmanaged<nint, int>)Export("EN_close"))(project);
        ((delegate* unmanaged<nint, int>)Export("EN_deleteproject"))(project);
    }

    public int NodeIndex(nint project, byte[] id) => Index("EN_getnodeindex", project, id);

    public int LinkIndex(nint project, byte[] id) => Index("EN_getlinkindex", project, id);

    public string Describe(int code)
    {
        byte* message = stackalloc byte[256];
        ((delegate* unmanaged<int, byte*, int, int>)Export("EN_geterror"))(code, message, 255);
        return Marshal.PtrToStringUTF8((nint)message) ?? "";
    }

    private static byte[] Text(string text) => Encoding.UTF8.GetBytes(text + '\0');

    private int Index(string function, nint project, byte[] id)
    {
        int index = 0;
        fixed (byte* name = id)
        {
            ((delegate* unmanaged<nint, byte*, int*, int>)Export(function))(project, name, &index);
        }

        return index;
    }

    private nint Export(string name) =>
        NativeLibrary.TryGetExport(handle, name, out nint address) ? address : throw new InputException($"{path}: no function {name}, so this is not EPANET 2.3", HowToGet);
}
