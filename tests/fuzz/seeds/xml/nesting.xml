<run>
  <x:spectrum index="0" id="scan=1">
    <scan><binary>QUJD</binary></scan>
    <userParam name="title" value="File:&quot;a.raw&quot;"/>
  </x:spectrum>
  <x:spectrum index="1" id="scan=2 &quot;b&quot;">
    <scan><binary>QUJDQUJD</binary><scan></scan ></scan>
    <userParam name="title" value="File:&quot;b.raw&quot; &amp;"/>
  </x:spectrum>
  <x:spectrum index="2" id="">
    <scan><!-- </scan> --><binary></binary></scan>
  </x:spectrum>
</run>
