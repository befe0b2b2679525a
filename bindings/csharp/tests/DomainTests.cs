// App domains, which Unity unloads to reload its scripts. Mono has them, and .NET does not.

using System;
using System.Threading;
using System.Threading.Tasks;
using Isopeel;
using static Runner;

internal static class DomainTests
{
    public static void UnloadingTheDomainCancelsItsWork()
    {
        AppDomain domain = AppDomain.CreateDomain("scripts");
        domain.SetData("listener", new Listener());
        domain.DoCallBack(() =>
        {
            var listener = (Listener)AppDomain.CurrentDomain.GetData("listener");
            var context = new Context(threads: 1);
            Points points = Points.From(Sphere(300000));
            Task running = context.RunAsync(() => context.Reconstruct(points, new Options { Method = Method.Crust }));
            SpinWait.SpinUntil(() => context.Stage != Stage.Idle || running.IsCompleted);
            // This handler runs after that of RunAsync, and only a cancel stops a call short of its end.
            AppDomain.CurrentDomain.DomainUnload += (sender, arguments) =>
                listener.Hear(SpinWait.SpinUntil(() => context.Stage == Stage.Idle, 60000) && context.Fraction < 1);
        });
        AppDomain.Unload(domain);
        Expect(Listener.Cancelled);
    }

    private sealed class Listener : MarshalByRefObject
    {
        public static bool Cancelled;

        public void Hear(bool cancelled) => Cancelled = cancelled;
    }
}
