namespace Wdn.Fast.Cli.Reports;

/// <summary>Makes the map zoom and pan. It holds none of the user's text, and without it the map is still whole.</summary>
internal static class MapScript
{
    /// <summary>How many times the view can be halved.</summary>
    public const int Depth = 8;

    public const string Buttons = """<button name="in">Zoom in</button><button name="out">Zoom out</button><button name="whole">Whole network</button>""";

    private static readonly string Text = $$"""
        const map = document.currentScript.previousElementSibling, tools = map.previousElementSibling;
        const whole = map.getAttribute('viewBox').split(' ').map(Number);
        const work = map.dataset.work?.split(' ').map(Number);
        let view, held;
        function show(x, y, width) {
          width = Math.min(whole[2], Math.max(whole[2] / 2 ** {{Depth}}, width));
          const height = width * whole[3] / whole[2], scale = width / whole[2];
          const within = (centre, size, all) => Math.min(all - size, Math.max(0, centre - size / 2));
          view = [within(x, width, whole[2]), within(y, height, whole[3]), width, height];
          map.setAttribute('viewBox', view.join(' '));
          // On a small screen the labels keep a size that can be read, so fewer of them fit.
          const lettering = scale * Math.max(1, 800 / (map.clientWidth || 800));
          map.style.setProperty('--k', scale);
          map.style.setProperty('--lettering', lettering);
          map.style.setProperty('--bold', Math.min(1 / map.dataset.bold, scale ** -0.5));
          map.querySelectorAll('[data-zoom]').forEach(group => group.classList.toggle('far', lettering > 2 ** -group.dataset.zoom * 1.001));
        }
        const centre = () => [view[0] + view[2] / 2, view[1] + view[3] / 2];
        const under = event => new DOMPoint(event.clientX, event.clientY).matrixTransform(map.getScreenCTM().inverse());
        function zoom(by, at) {
          by = Math.min(whole[2] / view[2], Math.max(whole[2] / 2 ** {{Depth}} / view[2], by));
          const [x, y] = centre();
          show(at.x + (x - at.x) * by, at.y + (y - at.y) * by, view[2] * by);
        }
        const zoomCentre = by => show(...centre(), view[2] * by);
        const actions = {
          in: () => zoomCentre(0.5), out: () => zoomCentre(2), whole: () => show(0, 0, whole[2]), work: () => show(...work),
          labels: box => map.classList.toggle('unlabelled', !box.checked), only: box => map.classList.toggle('only', box.checked),
        };
        tools.addEventListener('click', event => actions[event.target.name]?.(event.target));
        map.addEventListener('wheel', event => { event.preventDefault(); zoom(event.deltaY < 0 ? 0.8 : 1.25, under(event)); });
        map.addEventListener('dblclick', event => zoom(0.5, under(event)));
        map.addEventListener('pointerdown', event => { held = under(event); map.setPointerCapture(event.pointerId); });
        map.addEventListener('pointermove', event => {
          if (held) { const at = under(event), [x, y] = centre(); show(x + held.x - at.x, y + held.y - at.y, view[2]); }
        });
        map.addEventListener('lostpointercapture', () => held = undefined);
        tools.hidden = false;
        actions[work ? 'work' : 'whole']();
        """;

    /// <summary>A map with its tools and its script. The script is a block of its own, so that a page can have several maps.</summary>
    public static string Map(string tools, MapFrame frame, double boldness, string label, string content, string attributes = "") =>
        $"<div class=\"tools\" hidden>{tools}</div>\n"
        + $"<svg class=\"map\" viewBox=\"0 0 {MapFrame.Width} {frame.Height}\" data-bold=\"{boldness:0.###}\"{attributes} role=\"img\" aria-label=\"{label}\">\n"
        + $"{content}</svg>\n<script>\n{{\n{Text}\n}}\n</script>";
}
