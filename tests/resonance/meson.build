programs += {
  'resonance/test-contactless': {'sources': files('../optics/rig.c')},
  'resonance/test-oscillometry': {'sources': files('../optics/rig.c')},
  'resonance/test-strip': {'display': true},
}
