using System.Runtime.CompilerServices;

namespace MucWcsp.Backends.Propagation;

/// <summary>Hands out zeroed, aligned memory that never moves. It is managed memory, valid for as long as the arena is reachable.</summary>
internal sealed unsafe class Arena
{
    private const int Alignment = 64;

    private readonly List<byte[]> _blocks = [];
    private byte* _next;
    private byte* _end;
    private int _blockSize = 1 << 12;

    public T* Allocate<T>(long count)
        where T : unmanaged
    {
        var bytes = Math.Max(1, count) * sizeof(T);
        var alignment = bytes >= Alignment ? Alignment : 16;
        if (_end - _next < bytes + alignment)
        {
            _blockSize = Math.Min(2 * _blockSize, 1 << 22);
            var block = GC.AllocateArray<byte>(checked((int)Math.Max(_blockSize, bytes + Alignment)), pinned: true);
            _blocks.Add(block);
            _next = (byte*)Unsafe.AsPointer(ref block[0]);
            _end = _next + block.Length;
        }

        var start = (byte*)(((nint)_next + alignment - 1) & -alignment);
        _next = start + bytes;
        return (T*)start;
    }
}
