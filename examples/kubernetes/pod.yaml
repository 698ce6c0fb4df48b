# One search on two SR-IOV functions that are bound to vfio-pci. This has not been run on a cluster.
# The resource's name is that of your SR-IOV device plugin, and the variable's name follows from it.
apiVersion: v1
kind: Pod
metadata:
  name: tgsearch
spec:
  restartPolicy: Never
  containers:
    - name: tgsearch
      image: tgsearch # from Dockerfile.run
      args: [mlr, --port, "env:PCIDEVICE_EXAMPLE_COM_DPDK", --json]
      securityContext:
        capabilities:
          add: [IPC_LOCK, SYS_NICE]
      resources:
        # Whole CPUs and no lower requests make the kubelet's static policy give the pod its own:
        # a worker for each port, and one for the search. Faster links want more.
        limits:
          cpu: 3
          memory: 1Gi
          hugepages-2Mi: 256Mi
          example.com/dpdk: 2
